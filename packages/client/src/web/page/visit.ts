import { normaliseSetupCode, quoted } from '@nuskit/protocol';
import { connectOver } from '../../device/connected-device.ts';
import type { Dial } from '../../device/connection.ts';
import { wantsCountry } from '../../device/country.ts';
import type { Device, DeviceProgress } from '../../device/device.ts';
import type { Network, Provisioned, Status } from '../../device/results.ts';
import type { PageSettings } from '../settings.ts';
import type { Bookmark } from './bookmark.ts';
import { countryOptions, phoneCountry } from './countries.ts';
import { showDiagnosis } from './diagnosis.ts';
import { input, isBusy, select, setBusy, setName, setShown, setText } from './elements.ts';
import { joiningView } from './joining-view.ts';
import { Joining } from './joining.ts';
import type { MakerFields } from './maker-fields.ts';
import { listNetworks } from './network-list.ts';
import { isBehindPortal, showOutcome } from './outcome.ts';
import { announce, isShowing, show, showProblem, type Screen } from './screens.ts';
import type { SetupForm } from './setup-form.ts';
import { addStep } from './steps.ts';
import { adviceFor, type Advice } from './wording.ts';
import { workUntil } from './work.ts';

const BUTTONS = ['connect', 'blink', 'send-fields', 'rescan', 'diagnose-again', 'cancel', 'ask-again', 'copy'];

/** A device that has been chosen, real or simulated. */
export interface Destination {
  readonly name: string;
  readonly dial: Dial;
}

/** The parts of the page that outlast a visit. */
export interface PageParts extends Pick<PageSettings, 'devicePage'> {
  readonly form: SetupForm;
  readonly fields: MakerFields | undefined;
}

/** The setting up of one device, from its code to its address. Once it has ended, it leaves the page alone. */
export class Visit {
  /** As it was typed, so that Back can show it again. */
  code = '';
  readonly #dial: Dial;
  readonly #parts: PageParts;
  readonly #bookmark: Bookmark;
  readonly #ending = new AbortController();
  readonly #work = workUntil(this.#ending.signal, (error) => this.#advise(error));
  #connected: { device: Device; status: Status; joining: Joining } | undefined;
  #hasLabelCode = false;
  #hasScanned = false;
  /** Whether the form holds a network, which it does not after a reload. */
  #hasPicked = false;

  constructor({ name, dial }: Destination, parts: PageParts, bookmark: Bookmark) {
    this.#dial = dial;
    this.#parts = parts;
    this.#bookmark = bookmark;
    setName('device', name);
    show('code', 'code-input');
  }

  /** Once the device is connected. */
  get joining(): Joining | undefined {
    return this.#connected?.joining;
  }

  async end(): Promise<void> {
    this.#ending.abort();
    for (const button of BUTTONS) setBusy(button);
    for (const id of ['connected', 'blink', 'other-name']) setShown(id, false);
    this.code = input('code-input').value = '';
    this.#parts.form.clear();
    this.#parts.fields?.clear();
    await this.#connected?.device.close();
  }

  async connect(): Promise<void> {
    if (isBusy('connect')) return;
    const { signal } = this.#ending;
    let code: string;
    try {
      code = normaliseSetupCode((this.code = input('code-input').value));
    } catch (error) {
      return showProblem({ ...adviceFor(error), field: 'code-input' });
    }
    let device: Device | undefined;
    await this.#work('connect', 'Connecting…', async () => {
      try {
        device = await connectOver(this.#dial, { code, signal, onProgress: (step) => this.#report(step) });
        const status = await device.status({ signal });
        this.#connected = { device, status, joining: this.#joiningOf(device, status) };
      } catch (error) {
        await device?.close();
        throw error;
      }
    });
    if (!this.#connected || signal.aborted) return;
    input('code-input').value = '';
    const { label, answers, join } = this.#bookmark.place;
    this.#hasLabelCode = code === label?.code;
    this.#introduce(this.#connected.device, this.#connected.status);
    const isAnother = join !== undefined && join.deviceId !== this.#connected.device.id;
    this.#parts.fields?.offer(isAnother ? undefined : answers);
    await (join && !isAnother ? this.#connected.joining.resume(join) : this.#begin());
  }

  async blink(): Promise<void> {
    await this.#work('blink', 'Blinking…', async () =>
      this.#connected?.device.identify({ signal: this.#ending.signal }),
    );
  }

  async diagnose({ setClock = false } = {}): Promise<void> {
    if (!this.#connected) return;
    const { device, status } = this.#connected;
    showDiagnosis();
    if (!isShowing('diagnosis')) show('diagnosis');
    if (isBusy('diagnose-again')) return;
    const { signal } = this.#ending;
    await this.#work('diagnose-again', 'Checking…', async () => {
      if (setClock) await device.provision({ setClock }, { signal });
      showDiagnosis(await device.diagnose({ signal }), status.allows.includes('time'));
    });
  }

  async submitFields(options?: { toAnotherNetwork: boolean }): Promise<void> {
    if (await this.joining?.submitFields(options)) await this.scan();
  }

  async skipFields(): Promise<void> {
    if (await this.joining?.skipFields()) await this.scan();
  }

  /** Goes back to an earlier screen, as it should be by now. */
  async returnTo(screen: Screen): Promise<void> {
    if (screen === 'fields') this.joining?.showFields();
    // A reload may have taken a password among the answers, and the next join needs it.
    else if (screen === 'networks' && (!this.#hasScanned || this.joining?.needsAnswers)) await this.#begin();
    else show(screen);
  }

  /** Shows the networks, or asks for a country if the device's Wi-Fi is off without one. */
  async scan(country?: string): Promise<void> {
    const { signal } = this.#ending;
    const connected = this.#connected;
    if (!connected) return;
    if (!isShowing('networks')) show('networks');
    if (isBusy('rescan')) return;
    listNetworks([], () => undefined);
    setShown('no-networks', false);
    setText('scanning', 'Looking for networks…');
    setShown('scanning', true);
    await this.#work('rescan', 'Looking…', async () => {
      const { device, status } = connected;
      try {
        const networks = await device.networks({ signal, country });
        connected.status = { ...status, country: country ?? status.country };
        this.#hasScanned = true;
        listNetworks(networks, (network) => this.pick(network), this.#parts.form.lastUsed);
        setShown('no-networks', networks.length === 0);
        announce(`${networks.length} ${networks.length === 1 ? 'network' : 'networks'} found.`);
      } catch (error) {
        const mayAsk = country === undefined && status.allows.includes('country');
        if (!mayAsk || !(await wantsCountry(error, device, signal))) throw error;
        select('where-country').replaceChildren(new Option('Choose…', ''), ...countryOptions());
        select('where-country').value = phoneCountry();
        if (isShowing('networks')) show('where');
      }
    });
    if (!signal.aborted) setShown('scanning', false);
  }

  async setCountry(): Promise<void> {
    const { value } = select('where-country');
    if (value !== '') return this.scan(value);
    showProblem({
      message: 'Choose a country.',
      hint: 'It is the one where the device is used.',
      field: 'where-country',
    });
  }

  /** With no network, its name is to be typed. */
  pick(network?: Network): void {
    if (!this.#connected) return;
    this.#hasPicked = true;
    this.#parts.form.open(network, this.#connected.status);
    show('details', this.#parts.form.firstField);
  }

  async join(): Promise<void> {
    const entered = await this.#parts.form.read();
    if (!this.#connected || !isShowing('details')) return;
    if ('problem' in entered) return showProblem(entered.problem);
    await this.#connected.joining.start(entered.setup, this.#parts.form.networkName);
  }

  /** The maker's form, unless the device lacks its method. */
  #fieldsFor({ methods }: Status): MakerFields | undefined {
    const { fields } = this.#parts;
    return fields && methods.includes(fields.method) ? fields : undefined;
  }

  #joiningOf(device: Device, status: Status): Joining {
    return new Joining({
      device,
      status,
      view: joiningView,
      fields: this.#fieldsFor(status),
      bookmark: this.#bookmark,
      signal: this.#ending.signal,
      work: this.#work,
      onJoined: (result, omission) => this.#finish(result, omission),
      onRefused: (error) => void this.#refused(error),
    });
  }

  async #begin(): Promise<void> {
    if (this.joining?.needsAnswers) this.joining.showFields();
    else await this.scan();
  }

  #introduce({ name }: Device, { wifi, allows, features }: Status): void {
    setName('device', name);
    setShown('connected', true);
    setShown('blink', allows.includes('identify'));
    setShown('diagnose', features.includes('diagnose'));
    // Devices may share a code, so the code alone does not show that this is the one on the label.
    const labelName = this.#bookmark.place.label?.name ?? name;
    setShown('other-name', labelName !== name);
    setShown('same-code', this.#hasLabelCode);
    setText('expected-name', labelName);
    setText('current-network', wifi.ssid === null ? '' : `It is on ${quoted(wifi.ssid)} now.`);
    setText('mac-address', wifi.macAddress ?? '');
    setShown('mac-note', wifi.macAddress !== null);
  }

  #finish(result: Provisioned, omission: string): void {
    if (!this.#connected) return;
    const { device, status } = this.#connected;
    const { form, fields, devicePage } = this.#parts;
    if (isBehindPortal(result)) {
      // Another network is likely to be wanted, so the device stays connected.
      form.clear();
      this.#introduce(device, { ...status, wifi: result.wifi });
    } else {
      if (this.#hasPicked) form.remember();
      this.#bookmark.update({ answers: undefined, ...(this.#hasLabelCode && { label: undefined }) });
      // The device serves one client at a time, so it is let go.
      void this.end();
    }
    if (fields && !this.#fieldsFor(status)) {
      omission = `This page's questions were left out: the device has no method ${quoted(fields.method)}.`;
    }
    showOutcome(result, { name: device.name, omission, devicePage });
  }

  /** Goes back to the form, which is as it was left, or to the list of networks if a reload has emptied the form. */
  async #refused(error: unknown): Promise<void> {
    const advice = this.#advise(error);
    if (advice.field === 'country') select('country').value = phoneCountry();
    if (this.#hasPicked) show('details');
    else await this.#begin();
    if (!this.#ending.signal.aborted) showProblem(advice);
  }

  #advise(error: unknown): Advice {
    return adviceFor(error, this.#connected?.status.allows);
  }

  #report(progress: DeviceProgress): void {
    if (this.#ending.signal.aborted) return;
    if (isShowing('joining')) addStep(progress);
    else announce(progress.message);
    if (isBusy('rescan')) setText('scanning', `${progress.message}…`);
    if (isBusy('connect') && progress.step === 'waiting') setBusy('connect', 'Waiting for a turn…');
  }
}
