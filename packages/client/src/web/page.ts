// The web page. Its entry point is in the root package, which can also supply a simulated device.
import { formatSetupCode, hasCode, parseLabelLink, type Label } from '@nuskit/protocol';
import { chooseDevice, connectWebBluetooth, webBluetooth } from '../transports/web-bluetooth.ts';
import { Bookmark } from './page/bookmark.ts';
import { applyBranding, loadSettings } from './page/branding.ts';
import { watchTaps } from './page/double-tap.ts';
import { input, onClick, onSubmit, part, setBusy, setShown, setText } from './page/elements.ts';
import { linkHere } from './page/elsewhere.ts';
import { MakerFields } from './page/maker-fields.ts';
import { keepOffline } from './page/offline.ts';
import { announce, clearProblem, isShowing, keepStep, onBack, show, showProblem, type Screen } from './page/screens.ts';
import { SetupForm } from './page/setup-form.ts';
import { showStart, showWaitingLabel } from './page/start.ts';
import { Visit, type Destination, type PageParts } from './page/visit.ts';
import { adviceFor, type Advice } from './page/wording.ts';

/** A device that exists only in the page. */
export interface Simulation extends Destination {
  readonly code: string;
  /** Of each of its networks. */
  readonly password: string;
  close(): Promise<void>;
}

/** Makes a simulated device, which has the custom `method` if one is named. */
type Simulate = (method?: string) => Promise<Simulation>;

const NOT_IN_LIST = {
  message: 'Was it missing from the list?',
  hint: 'Check that Bluetooth is on here, and give the device a minute to start. One that is already online may no longer show up: switch it off and on.',
};
const NOT_UNDER_NAME = {
  message: 'Was the list empty?',
  hint: 'Your phone may know the device by another name, so try listing all devices. If it is not there either, switch it off and on.',
};
const DAMAGED_LABEL = {
  message: 'The link from the label is incomplete.',
  hint: 'Scan it again, or find the device and type its code.',
};
const NO_SIMULATION = {
  message: 'The simulated device did not load.',
  hint: 'Check your connection, and load this page again.',
};

export async function startPage(simulate: Simulate): Promise<void> {
  try {
    const settings = await loadSettings();
    applyBranding(settings);
    const fields = settings.form && new MakerFields(settings.form);
    run({ form: new SetupForm(), fields, devicePage: settings.devicePage }, simulate);
  } catch (error) {
    // Going on would set a device up without what its maker asks for.
    show('broken');
    onClick('#reload', () => location.reload());
    showProblem(adviceFor(error));
  }
  part('brand').classList.remove('pending');
  await keepOffline().catch(() => undefined);
}

function run(parts: PageParts, simulate: Simulate): void {
  let visit: Visit | undefined;
  let destination: Destination | undefined;
  let simulation: Simulation | undefined;
  // With no Web Bluetooth there is nothing to go on with, and the label stays in the address.
  const bookmark = new Bookmark(webBluetooth() && (() => sessionStorage), new URL('.', location.href).pathname);
  /** A device that is being let go may be chosen again at once. */
  let released: Promise<unknown> = Promise.resolve();

  function endVisit(): void {
    released = Promise.all([released, visit?.end()]);
    visit = undefined;
  }

  function beginVisit(chosen: Destination, code: string): Visit {
    endVisit();
    destination = chosen;
    const dial: Destination['dial'] = (signal) => released.then(() => chosen.dial(signal));
    visit = new Visit({ name: chosen.name, dial }, parts, simulation ? new Bookmark() : bookmark);
    input('code-input').value = code;
    return visit;
  }

  /** What was entered for one device is offered for the next, but never between a real one and a simulated one. */
  function forgetEntries(): void {
    parts.form.forget();
    parts.fields?.remember(undefined);
  }

  /** Keeps the label, and a join that is still to be collected. With neither, a label that waits gets its turn. */
  function startOver(): void {
    const { label, nextLabel, join } = bookmark.place;
    if (!label && !join && nextLabel) bookmark.update({ label: nextLabel, nextLabel: undefined, answers: undefined });
    endVisit();
    const simulated = simulation;
    void released.then(() => simulated?.close());
    if (simulated) forgetEntries();
    simulation = undefined;
    showStart(bookmark.place);
  }

  function leaveDevice(): void {
    if (!simulation) bookmark.update({ label: undefined, answers: undefined, join: undefined });
    startOver();
  }

  function arrive(): void {
    const { scanned, problem } = takeLabel();
    const { label, join } = bookmark.place;
    const isNew = scanned ? scanned.name !== label?.name || scanned.code !== label.code : problem || !webBluetooth();
    if (isNew && !join) bookmark.update({ label: scanned, nextLabel: undefined, answers: undefined });
    else if (isNew && scanned) {
      bookmark.update(scanned.name === join?.deviceName ? { label: scanned } : { nextLabel: scanned });
    }
    if (join && visit && !simulation) {
      // The device in hand finishes first.
      keepStep();
      showWaitingLabel(bookmark.place);
    } else startOver();
    if (problem) showProblem(problem);
  }

  function goBack(screen: Screen): void {
    const isJoining = isShowing('joining');
    if (isJoining) visit?.joining?.cancel();
    if (screen === 'start' || screen === 'unsupported') startOver();
    else if (screen === 'code' && destination) beginVisit(destination, visit?.code ?? '');
    // A join leaves its screen once the device has said how it ended.
    else if (!isJoining) void visit?.returnTo(screen);
  }

  async function choose(name?: string): Promise<void> {
    const { label } = bookmark.place;
    clearProblem();
    try {
      const chosen = await chooseDevice({ name });
      const dial: Destination['dial'] = (signal) => connectWebBluetooth(chosen, signal);
      const begun = beginVisit({ name: chosen.name ?? 'your device', dial }, label ? formatSetupCode(label.code) : '');
      if (label) await begun.connect();
    } catch (error) {
      if (!hasCode(error, 'cancelled')) return showProblem(adviceFor(error));
      if (name !== undefined) setShown('list-all', true);
      showProblem(name === undefined ? NOT_IN_LIST : NOT_UNDER_NAME);
    }
  }

  async function tryIt(): Promise<void> {
    const made = await simulate(parts.fields?.method).catch(() => undefined);
    if (!made) return showProblem(NO_SIMULATION);
    // A second tap, while the first one's device was loading.
    if (visit) return made.close();
    simulation = made;
    forgetEntries();
    setText('simulated-code', simulation.code);
    setText('simulated-password', simulation.password);
    setShown('simulation', true);
    beginVisit(simulation, simulation.code);
  }

  watchTaps();
  onBack(goBack);
  onClick('#choose', () => choose(bookmark.place.label?.name));
  onClick('#list-all', () => choose());
  onClick('[data-simulate]', tryIt);
  onClick('[data-restart]', startOver);
  onClick('[data-drop-label]', leaveDevice);
  onSubmit('code-form', () => visit?.connect());
  onClick('#blink', () => visit?.blink());
  onSubmit('fields-form', () => visit?.submitFields());
  onClick('#fields-network', () => visit?.submitFields({ toAnotherNetwork: true }));
  onClick('#skip-fields, #portal-skip', () => visit?.skipFields());
  onSubmit('where-form', () => visit?.setCountry());
  onClick('#rescan', () => visit?.scan());
  onClick('#diagnose, #diagnose-again', () => visit?.diagnose());
  onClick('#set-clock', () => visit?.diagnose({ setClock: true }));
  onClick('#other-network', () => visit?.pick());
  onClick('[data-networks]', () => visit?.returnTo('networks'));
  onSubmit('details-form', () => visit?.join());
  onClick('#cancel', () => visit?.joining?.cancel());
  onClick('#ask-again', () => visit?.joining?.askAgain());
  onClick('#copy', () => copy('copy', part('addresses').textContent.split('\n')[0] ?? ''));
  onClick('#copy-link', () => copy('copy-link', linkHere(bookmark.place.label)));
  // A second label may open in this same tab.
  addEventListener('hashchange', arrive);
  // The browser may keep the page for its Back button, and a password must not be kept with it.
  addEventListener('pagehide', () => {
    endVisit();
    forgetEntries();
  });
  addEventListener('pageshow', ({ persisted }) => persisted && arrive());
  arrive();
}

/**
 * Reads a label from the address, and takes it out of there, since it holds the code. With no Web Bluetooth it stays,
 * so that the browser's own "Open in Chrome" and "Share" carry it on.
 */
function takeLabel(): { scanned?: Label; problem?: Advice } {
  const { hash, pathname, search } = location;
  if (hash === '') return {};
  if (webBluetooth()) history.replaceState(null, '', pathname + search);
  try {
    return { scanned: parseLabelLink(hash) };
  } catch {
    return /name=|code=/i.test(hash) ? { problem: DAMAGED_LABEL } : {};
  }
}

async function copy(button: string, text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    setBusy(button);
    setText(button, 'Copied');
    announce('Copied.');
  } catch {
    showProblem({ message: 'The browser would not copy it.', hint: `Copy it yourself: ${text}` });
  }
}
