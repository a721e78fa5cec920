// The web page. Its entry point is in the root package, which can also supply a simulated device.
import { formatSetupCode, hasCode, parseLabelLink, type Label } from '@nuskit/protocol';
import { chooseDevice, connectWebBluetooth, webBluetooth } from '../transports/web-bluetooth.ts';
import { input, onClick, onSubmit, part, setShown, setText } from './page/elements.ts';
import { announce, clearProblem, show, showProblem } from './page/screens.ts';
import { SetupForm } from './page/setup-form.ts';
import { Visit, type Destination } from './page/visit.ts';
import { adviceFor, type Advice } from './page/wording.ts';

/** A device that exists only in the page. */
export interface Simulation extends Destination {
  readonly code: string;
  /** Of each of its networks. */
  readonly password: string;
}

const NOT_IN_LIST = {
  message: 'Was it missing from the list?',
  hint: 'Check that Bluetooth is on here, and give the device a minute to start. One that is already online may no longer show up: switch it off and on.',
};
const DAMAGED_LABEL = {
  message: 'The link from the label is incomplete.',
  hint: 'Scan it again, or find the device and type its code.',
};
const NO_SIMULATION = {
  message: 'The simulated device did not load.',
  hint: 'Check your connection, and load this page again.',
};

export function startPage(simulate: () => Promise<Simulation>): void {
  const form = new SetupForm();
  let visit: Visit | undefined;
  let label: Label | undefined;
  /** A device that is being let go may be chosen again at once. */
  let released: Promise<void> = Promise.resolve();

  function endVisit(): void {
    if (visit) released = visit.end();
    visit = undefined;
  }

  function restart(scanned?: Label): void {
    endVisit();
    label = scanned;
    setShown('simulation', false);
    setText('label-name', label?.name ?? '');
    setShown('start-plain', !label);
    for (const id of ['start-label', 'drop-label']) setShown(id, label !== undefined);
    setShown('why-insecure', !isSecureContext);
    setShown('why-browser', isSecureContext);
    show(webBluetooth() ? 'start' : 'unsupported');
  }

  function arrive(): void {
    const { scanned, problem } = takeLabel();
    restart(scanned);
    if (problem) showProblem(problem);
  }

  async function choose(): Promise<void> {
    clearProblem();
    try {
      const chosen = await chooseDevice({ name: label?.name });
      await released;
      endVisit();
      visit = new Visit(
        { name: chosen.name ?? 'your device', dial: (signal) => connectWebBluetooth(chosen, signal) },
        form,
      );
    } catch (error) {
      return showProblem(hasCode(error, 'cancelled') ? NOT_IN_LIST : adviceFor(error));
    }
    if (!label) return;
    input('code-input').value = formatSetupCode(label.code);
    label = undefined;
    await visit.connect();
  }

  async function tryIt(): Promise<void> {
    const simulation = await simulate().catch(() => undefined);
    if (!simulation) return showProblem(NO_SIMULATION);
    endVisit();
    setText('simulated-code', simulation.code);
    setText('simulated-password', simulation.password);
    setShown('simulation', true);
    visit = new Visit(simulation, form);
    input('code-input').value = simulation.code;
  }

  onClick('#choose', choose);
  onClick('[data-simulate]', tryIt);
  onClick('[data-restart], #drop-label', () => restart());
  onSubmit('code-form', () => visit?.connect());
  onClick('#rescan', () => visit?.scan());
  onClick('#other-network', () => visit?.pick());
  onClick('#back', () => show('networks'));
  onSubmit('details-form', () => visit?.join());
  onClick('#cancel', () => visit?.cancel());
  onClick('#ask-again', () => visit?.askAgain());
  onClick('#copy', copyAddress);
  // A second label may open in this same tab.
  addEventListener('hashchange', arrive);
  // The browser may keep the page for its Back button, and a secret must not be kept with it.
  addEventListener('pagehide', () => restart());
  arrive();
}

/** Reads a label from the address, and takes it out of there: it holds the code. */
function takeLabel(): { scanned?: Label; problem?: Advice } {
  const { hash, pathname, search } = location;
  if (hash === '') return {};
  history.replaceState(null, '', pathname + search);
  try {
    return { scanned: parseLabelLink(hash) };
  } catch {
    return /name=|code=/i.test(hash) ? { problem: DAMAGED_LABEL } : {};
  }
}

async function copyAddress(): Promise<void> {
  const [address = ''] = part('addresses').textContent.split('\n');
  try {
    await navigator.clipboard.writeText(address);
    setText('copy', 'Copied');
    announce('Copied.');
  } catch {
    showProblem({ message: 'The browser would not copy it.', hint: 'Select the address, and copy it yourself.' });
  }
}
