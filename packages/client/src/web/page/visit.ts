import { hasCode, normaliseSetupCode, printable, quoted } from '@nuskit/protocol';
import { connectOver } from '../../device/connected-device.ts';
import type { Dial } from '../../device/connection.ts';
import type { Device, DeviceProgress } from '../../device/device.ts';
import type { Network, Provisioned, Status } from '../../device/results.ts';
import { input, isBusy, part, setBusy, setName, setShown, setText } from './elements.ts';
import { listNetworks } from './network-list.ts';
import { announce, clearProblem, isShowing, show, showProblem } from './screens.ts';
import type { SetupForm } from './setup-form.ts';
import { addStep, clearSteps } from './steps.ts';
import { adviceFor, caveatsOf } from './wording.ts';

/** A device that has been chosen, real or simulated. */
export interface Destination {
  readonly name: string;
  readonly dial: Dial;
  close?(): Promise<void>;
}

/** The setting up of one device, from its code to its address. Once it has ended, it leaves the page alone. */
export class Visit {
  readonly #destination: Destination;
  readonly #form: SetupForm;
  readonly #ending = new AbortController();
  #connected: { device: Device; status: Status } | undefined;
  #cancellation: AbortController | undefined;
  /** A request whose outcome is still to be collected. */
  #requestId = '';

  constructor(destination: Destination, form: SetupForm) {
    this.#destination = destination;
    this.#form = form;
    setName('device', destination.name);
    show('code', 'code-input');
  }

  async end(): Promise<void> {
    this.#ending.abort();
    for (const button of ['connect', 'rescan', 'cancel', 'ask-again', 'copy']) setBusy(button);
    setShown('connected', false);
    input('code-input').value = '';
    this.#form.clear();
    await this.#connected?.device.close();
    await this.#destination.close?.();
  }

  async connect(): Promise<void> {
    if (isBusy('connect')) return;
    const { signal } = this.#ending;
    let code: string;
    try {
      code = normaliseSetupCode(input('code-input').value);
    } catch (error) {
      return showProblem({ ...adviceFor(error), field: 'code-input' });
    }
    let device: Device | undefined;
    await this.#work('connect', 'Connecting…', async () => {
      try {
        device = await connectOver(this.#destination.dial, { code, signal, onProgress: (step) => this.#report(step) });
        this.#connected = { device, status: await device.status({ signal }) };
      } catch (error) {
        await device?.close();
        throw error;
      }
    });
    if (!this.#connected || signal.aborted) return;

    const { wifi } = this.#connected.status;
    input('code-input').value = '';
    setName('device', this.#connected.device.name);
    setShown('connected', true);
    setText('current-network', wifi.ssid === null ? '' : `It is on ${quoted(wifi.ssid)} now.`);
    show('networks');
    await this.scan();
  }

  async scan(): Promise<void> {
    const { signal } = this.#ending;
    listNetworks([], () => undefined);
    setShown('no-networks', false);
    setText('scanning', 'Looking for networks…');
    setShown('scanning', true);
    await this.#work('rescan', 'Looking…', async () => {
      const networks = (await this.#connected?.device.networks({ signal })) ?? [];
      listNetworks(networks, (network) => this.pick(network));
      setShown('no-networks', networks.length === 0);
      announce(`${networks.length} ${networks.length === 1 ? 'network' : 'networks'} found.`);
    });
    if (!signal.aborted) setShown('scanning', false);
  }

  /** With no network, its name is to be typed. */
  pick(network?: Network): void {
    if (!this.#connected) return;
    this.#form.open(network, this.#connected.status);
    show('details', this.#form.firstField);
  }

  async join(): Promise<void> {
    const entered = await this.#form.read();
    if (!this.#connected || !isShowing('details')) return;
    if ('problem' in entered) return showProblem(entered.problem);
    this.#cancellation = new AbortController();
    setName('network', this.#form.networkName);
    setBusy('cancel');
    clearSteps();
    show('joining');
    addStep({ step: 'sending', message: 'Sending the settings' });
    try {
      this.#succeed(await this.#connected.device.provision(entered.setup, { signal: this.#cancellation.signal }));
    } catch (error) {
      this.#fail(error);
    }
  }

  cancel(): void {
    setBusy('cancel', 'Cancelling…');
    this.#cancellation?.abort();
  }

  async askAgain(): Promise<void> {
    await this.#work('ask-again', 'Asking…', async () => {
      try {
        const result = await this.#connected?.device.outcome(this.#requestId, { signal: this.#ending.signal });
        if (result) this.#succeed(result);
      } catch (error) {
        if (isSilence(error)) throw error;
        this.#refused(error);
      }
    });
  }

  #succeed(result: Provisioned): void {
    if (this.#ending.signal.aborted) return;
    // The device serves one client at a time, and the code and the password have done their work.
    void this.end();
    const caveats = caveatsOf(result);
    part('addresses').textContent = result.wifi.addresses.map(printable).join('\n');
    setText('final-hostname', result.hostname);
    setText('caveats', caveats);
    setShown('caveats', caveats !== '');
    show('done');
  }

  #fail(error: unknown): void {
    if (this.#ending.signal.aborted || !hasCode(error, 'outcome-unknown')) return this.#refused(error);
    this.#requestId = String(error.details?.requestId);
    show('unknown');
  }

  /** Goes back to the form, which is as it was left. */
  #refused(error: unknown): void {
    if (this.#ending.signal.aborted) return;
    show('details');
    showProblem(adviceFor(error));
  }

  #report(progress: DeviceProgress): void {
    if (this.#ending.signal.aborted) return;
    if (isShowing('joining')) addStep(progress);
    else announce(progress.message);
    if (isBusy('rescan')) setText('scanning', `${progress.message}…`);
    if (isBusy('connect') && progress.step === 'waiting') setBusy('connect', 'Waiting for a turn…');
  }

  /** Keeps a button busy while `work` runs, and shows its failure. */
  async #work(button: string, label: string, work: () => Promise<void>): Promise<void> {
    const { signal } = this.#ending;
    clearProblem();
    setBusy(button, label);
    announce(label);
    await work().catch((error: unknown) => signal.aborted || showProblem(adviceFor(error)));
    if (!signal.aborted) setBusy(button);
  }
}

/** Whether the device has still not had its say. */
function isSilence(error: unknown): boolean {
  return hasCode(error, 'link-lost', 'timeout', 'protocol-error', 'wrong-code', 'wrong-device');
}
