import { hasCode, REQUEST_ID_SIZE, secureRandom, toHex, toNuskitError } from '@nuskit/protocol';
import type { Device } from '../../device/device.ts';
import type { Provisioned, Status } from '../../device/results.ts';
import type { Setup } from '../../device/setup.ts';
import type { Bookmark, PendingJoin } from './bookmark.ts';
import type { joiningView } from './joining-view.ts';
import type { Answers, MakerFields } from './maker-fields.ts';
import { isBehindPortal } from './outcome.ts';
import { adviceOnAnswers, adviceOnStep, aftermathOf } from './wording.ts';
import type { Work } from './work.ts';

const SENT_ON_NEXT = 'Your answers did not get through. They are sent again on the next network.';

interface JoiningParts {
  readonly device: Device;
  readonly status: Pick<Status, 'features' | 'allows'>;
  readonly view: typeof joiningView;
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

/**
 * Takes one device from Join to its outcome. The maker's answers are a step of the join, so that the device keeps both
 * or neither. A device that cannot take a step gets them in a call after the join.
 */
export class Joining {
  readonly #parts: JoiningParts;
  readonly #takesStep: boolean;
  #cancellation: AbortController | undefined;
  #answers: Answers | undefined;
  /** `skipped` lasts until a join has worked. A device with no form is `settled` from the start. */
  #form: 'owed' | 'skipped' | 'settled';
  /** A join that has worked, while the call with its answers has not. */
  #joined: Provisioned | undefined;
  /** The latest join, to be sent again if its answers stop it. It holds the password, so it does not outlast a reload. */
  #attempt: { setup: Setup; network: string } | undefined;

  constructor(parts: JoiningParts) {
    this.#parts = parts;
    this.#takesStep = parts.status.features.includes('steps') && parts.status.allows.includes('steps');
    this.#form = parts.fields ? 'owed' : 'settled';
  }

  /** Whether the maker's form is still to be filled in. */
  get needsAnswers(): boolean {
    return this.#form === 'owed' && !this.#answers;
  }

  async start(setup: Setup, network: string): Promise<void> {
    const { device, fields, bookmark, view } = this.#parts;
    const isOwed = this.#form === 'owed';
    const steps = fields && isOwed && this.#takesStep ? [{ method: fields.method, input: this.#answers }] : undefined;
    const form = steps ? 'step' : this.#form === 'skipped' ? 'skipped' : undefined;
    const [requestId, answersId] = [newId(), isOwed && !steps ? newId() : undefined];
    bookmark.update({ join: { requestId, form, answersId, deviceId: device.id, deviceName: device.name, network } });
    this.#cancellation = new AbortController();
    this.#attempt = { setup, network };
    view.showSteps(network, 'Sending the settings', true);
    await device.provision({ ...setup, steps }, { requestId, signal: this.#cancellation.signal }).then(
      (result) => this.#succeed(result),
      (error: unknown) => (hasCode(error, 'outcome-unknown') ? this.#doubt() : this.#refuse(error)),
    );
  }

  /** Collects a join that was sent before a reload, or in an earlier visit. */
  async resume({ network, form, answersId }: PendingJoin): Promise<void> {
    const { fields, view } = this.#parts;
    if (form === 'skipped') this.#form = 'skipped';
    else if (!form && answersId === undefined) this.#form = 'settled';
    const entered = fields?.hasPassword ? undefined : fields?.read();
    if (entered && 'answers' in entered) this.#answers = entered.answers;
    view.showSteps(network, 'Asking how it ended', false);
    await this.#collect().catch(() => this.#doubt());
  }

  cancel(): void {
    this.#parts.view.showCancelling();
    this.#cancellation?.abort();
  }

  async askAgain(): Promise<void> {
    await this.#parts.work('ask-again', 'Asking…', () => this.#collect());
  }

  showFields(): void {
    this.#attempt = undefined;
    this.#parts.view.showFields(this.#joined ? 'after' : 'before');
  }

  /** Gives whether the answers were taken down, and now wait for a network to be chosen. */
  async submitFields({ toAnotherNetwork = false } = {}): Promise<boolean> {
    const { fields, bookmark, work, view } = this.#parts;
    if (!fields || view.isSendingAnswers()) return false;
    const entered = fields.read();
    if ('problem' in entered) {
      view.showProblem(entered.problem);
      return false;
    }
    [this.#answers, this.#form] = [entered.answers, 'owed'];
    bookmark.update({ answers: fields.withoutPasswords(entered.answers) });
    const joined = this.#joined;
    if (!joined) return toAnotherNetwork || this.#joinAgain();
    const { join } = bookmark.place;
    bookmark.update({ join: join && { ...join, answersId: newId() } });
    await work('send-fields', 'Sending…', () => this.#succeed(joined));
    return false;
  }

  /** Gives whether a network is still to be chosen. */
  async skipFields(): Promise<boolean> {
    if (this.#parts.view.isSendingAnswers()) return false;
    if (this.#joined) {
      this.#finish(this.#joined, 'The device did not take your answers.');
      return false;
    }
    this.#form = 'skipped';
    return this.#joinAgain();
  }

  /** Gives true if there is no join to repeat, so that a network must be chosen. */
  async #joinAgain(): Promise<boolean> {
    const attempt = this.#attempt;
    if (attempt) await this.start(attempt.setup, attempt.network);
    return !attempt;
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
    const { device, fields, bookmark, signal, view } = this.#parts;
    const { form, answersId: requestId } = bookmark.place.join ?? {};
    if (this.#hasEnded()) return;
    if (form === 'skipped') {
      this.#form = fields ? 'owed' : 'settled';
      const isSentAgain = isBehindPortal(result) && this.#answers;
      return this.#finish(result, isSentAgain ? SENT_ON_NEXT : 'The device joined without your answers.');
    }
    if (form === 'step') this.#settleForm();
    if (!fields || requestId === undefined) return this.#finish(result);
    this.#joined = result;
    // A reload has taken a password among the answers.
    if (!this.#answers) return this.showFields();
    view.showAnswering();
    try {
      // With the same id, a reload at this moment does not run the method twice.
      await device.call(fields.method, this.#answers, { signal, requestId });
      this.#settleForm();
      this.#finish(result);
    } catch (error) {
      if (this.#hasEnded()) return;
      if (isBehindPortal(result)) return this.#finish(result, SENT_ON_NEXT);
      this.showFields();
      view.showProblem(adviceOnAnswers(error, result.wifi.connectivity));
    }
  }

  #settleForm(): void {
    this.#parts.fields?.remember(this.#answers);
    this.#form = 'settled';
  }

  #finish(result: Provisioned, omission = ''): void {
    if (this.#hasEnded()) return;
    this.#joined = this.#attempt = undefined;
    this.#parts.bookmark.update({ join: undefined });
    this.#parts.onJoined(result, omission);
  }

  #doubt(): void {
    if (!this.#hasEnded()) this.#parts.view.showDoubt();
  }

  #refuse(thrown: unknown): void {
    const { bookmark, view, onRefused } = this.#parts;
    if (this.#hasEnded()) return;
    bookmark.update({ join: undefined });
    const error = toNuskitError(thrown);
    const { step, notUndone, possiblyDone, connectivity } = error.details ?? {};
    if (!(step ?? notUndone ?? possiblyDone)) {
      this.#attempt = undefined;
      onRefused(error);
    } else if (connectivity === 'portal' && error.code === 'method-failed') view.showBlocked(aftermathOf(error));
    else {
      view.showFields('refused');
      view.showProblem(adviceOnStep(error));
    }
  }

  #hasEnded(): boolean {
    return this.#parts.signal.aborted;
  }
}

function newId(): string {
  return toHex(secureRandom(REQUEST_ID_SIZE));
}
