import { hasCode, REQUEST_ID_SIZE, secureRandom, toHex } from '@nuskit/protocol';
import type { Device } from '../../device/device.ts';
import type { Provisioned } from '../../device/results.ts';
import type { Setup } from '../../device/setup.ts';
import type { Bookmark, PendingJoin } from './bookmark.ts';
import { isBusy, setBusy, setName, setShown } from './elements.ts';
import type { Answers, MakerFields } from './maker-fields.ts';
import { isBehindPortal } from './outcome.ts';
import { show, showProblem } from './screens.ts';
import { addStep, clearSteps } from './steps.ts';
import { adviceOnAnswers } from './wording.ts';
import type { Work } from './work.ts';

interface JoiningParts {
  readonly device: Device;
  /** The maker's form, if the device has its method. */
  readonly fields: MakerFields | undefined;
  readonly bookmark: Bookmark;
  /** Aborts when the visit ends. */
  readonly signal: AbortSignal;
  readonly work: Work;
  /** `omission` says why the maker's answers did not reach the device, or is empty. */
  readonly onJoined: (result: Provisioned, omission: string) => void;
  readonly onRefused: (error: unknown) => void;
}

/** Takes one device from Join to its outcome, and then sends the maker's answers, whose method may need the network. */
export class Joining {
  readonly #parts: JoiningParts;
  #cancellation: AbortController | undefined;
  #answers: Answers | undefined;
  /** Until the device has taken the answers. */
  #owesAnswers: boolean;
  /** A join that has worked, while its answers have not been taken. */
  #joined: Provisioned | undefined;

  constructor(parts: JoiningParts) {
    this.#parts = parts;
    this.#owesAnswers = parts.fields !== undefined;
  }

  /** Whether the maker's form is still to be filled in. */
  get needsAnswers(): boolean {
    return this.#owesAnswers && !this.#answers;
  }

  async start(setup: Setup, network: string): Promise<void> {
    const { device, bookmark } = this.#parts;
    const [requestId, answersId] = [newId(), this.#owesAnswers ? newId() : undefined];
    bookmark.update({ join: { requestId, answersId, deviceId: device.id, deviceName: device.name, network } });
    this.#cancellation = new AbortController();
    this.#showSteps(network, 'Sending the settings');
    await device.provision(setup, { requestId, signal: this.#cancellation.signal }).then(
      (result) => this.#succeed(result),
      (error: unknown) => (hasCode(error, 'outcome-unknown') ? this.#doubt() : this.#refuse(error)),
    );
  }

  /** Collects a join that was sent before a reload, or in an earlier visit. */
  async resume({ network, answersId }: PendingJoin): Promise<void> {
    const { fields } = this.#parts;
    this.#owesAnswers &&= answersId !== undefined;
    const entered = fields?.hasPassword ? undefined : fields?.read();
    if (entered && 'answers' in entered) this.#answers = entered.answers;
    this.#showSteps(network, 'Asking how it ended');
    await this.#collect().catch(() => this.#doubt());
  }

  cancel(): void {
    setBusy('cancel', 'Cancelling…');
    this.#cancellation?.abort();
  }

  async askAgain(): Promise<void> {
    await this.#parts.work('ask-again', 'Asking…', () => this.#collect());
  }

  showFields(): void {
    setShown('fields-before', !this.#joined);
    for (const id of ['fields-after', 'skip-fields']) setShown(id, this.#joined !== undefined);
    show('fields');
  }

  /** Gives whether the answers were taken down, and now wait for a join. */
  async submitFields(): Promise<boolean> {
    const { fields, bookmark, work } = this.#parts;
    if (!fields || isBusy('send-fields')) return false;
    const entered = fields.read();
    if ('problem' in entered) {
      showProblem(entered.problem);
      return false;
    }
    [this.#answers, this.#owesAnswers] = [entered.answers, true];
    bookmark.update({ answers: fields.withoutPasswords(entered.answers) });
    const joined = this.#joined;
    if (!joined) return true;
    const { join } = bookmark.place;
    bookmark.update({ join: join && { ...join, answersId: newId() } });
    await work('send-fields', 'Sending…', () => this.#succeed(joined));
    return false;
  }

  skipFields(): void {
    if (this.#joined && !isBusy('send-fields')) this.#finish(this.#joined, 'The device did not take your answers.');
  }

  #showSteps(network: string, message: string): void {
    setName('network', network);
    setBusy('cancel');
    setShown('cancel', this.#cancellation !== undefined);
    clearSteps();
    show('joining');
    addStep({ step: 'sending', message });
  }

  /** Throws if the device has still not had its say. */
  async #collect(): Promise<void> {
    const { device, bookmark, signal } = this.#parts;
    await device.outcome(bookmark.place.join?.requestId ?? '', { signal }).then(
      (result) => this.#succeed(result),
      (error: unknown) => {
        if (hasCode(error, 'link-lost', 'timeout', 'protocol-error', 'wrong-code', 'wrong-device')) throw error;
        this.#refuse(error);
      },
    );
  }

  async #succeed(result: Provisioned): Promise<void> {
    const { device, fields, bookmark, signal } = this.#parts;
    const requestId = bookmark.place.join?.answersId;
    if (this.#hasEnded()) return;
    if (!fields || requestId === undefined) return this.#finish(result);
    this.#joined = result;
    // A reload has taken a password among the answers.
    if (!this.#answers) return this.showFields();
    setShown('cancel', false);
    addStep({ step: 'answering', message: 'Sending your answers' });
    try {
      // With the same id, a reload at this moment does not run the method twice.
      await device.call(fields.method, this.#answers, { signal, requestId });
      fields.remember(this.#answers);
      this.#owesAnswers = false;
      this.#finish(result);
    } catch (error) {
      if (this.#hasEnded()) return;
      if (isBehindPortal(result)) {
        return this.#finish(result, 'Your answers did not get through. They are sent again on the next network.');
      }
      this.showFields();
      showProblem(adviceOnAnswers(error, result.wifi.connectivity));
    }
  }

  #finish(result: Provisioned, omission = ''): void {
    if (this.#hasEnded()) return;
    this.#joined = undefined;
    this.#parts.bookmark.update({ join: undefined });
    this.#parts.onJoined(result, omission);
  }

  #doubt(): void {
    if (!this.#hasEnded()) show('unknown');
  }

  #refuse(error: unknown): void {
    if (this.#hasEnded()) return;
    this.#parts.bookmark.update({ join: undefined });
    this.#parts.onRefused(error);
  }

  #hasEnded(): boolean {
    return this.#parts.signal.aborted;
  }
}

function newId(): string {
  return toHex(secureRandom(REQUEST_ID_SIZE));
}
