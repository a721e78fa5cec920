import { abortable, messageOf, NuskitError, withDeadline } from '@nuskit/protocol';
import type { AdapterState, Noble } from '@stoprocent/noble';

/** On first use, macOS reports no state until the user has answered its question. */
const STATE_MS = 30_000;

const PERMISSION_HINTS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Allow your terminal in System Settings > Privacy & Security > Bluetooth, and start the terminal again.',
  win32: 'Allow apps to control radios in Settings > Privacy & security, and check that no policy forbids Bluetooth.',
};

export function faultOfState(state: AdapterState): NuskitError {
  switch (state) {
    case 'poweredOff':
      return new NuskitError('adapter-off', 'Bluetooth is turned off.', 'Turn it on, and try again.');
    case 'unauthorized': {
      const hint = PERMISSION_HINTS[process.platform] ?? 'A raw HCI socket needs root. Or unset NUSKIT_BLUETOOTH.';
      return new NuskitError('bluetooth-not-permitted', 'This program may not use Bluetooth.', hint);
    }
    case 'unsupported': {
      const hint = 'Plug in a Bluetooth 4.0 adapter, or check its driver.';
      return new NuskitError('no-adapter', 'This machine has no Bluetooth LE adapter that can be used.', hint);
    }
    default: {
      const hint = 'If the system asks whether to allow Bluetooth, allow it. Or turn Bluetooth off and on.';
      return new NuskitError('bluetooth-failed', 'Bluetooth is not ready.', hint);
    }
  }
}

function missing(cause: unknown): NuskitError {
  const [why] = messageOf(cause).split('\n');
  return new NuskitError(
    'missing-dependency',
    `Bluetooth here needs the package @stoprocent/noble, which did not load: ${why ?? ''}`,
    'Install nuskit again, without --omit=optional. Or use `nuskit web`, which needs only Chrome or Edge.',
    { cause },
  );
}

/** A noble of our own, since the package's shared one cannot be started again once it is stopped. */
export async function loadNoble(): Promise<Noble> {
  try {
    const loaded = (await import('@stoprocent/noble')) as unknown as { default: { withBindings(): Noble } };
    return loaded.default.withBindings();
  } catch (error) {
    throw missing(error);
  }
}

/** Resolves when the radio is on. Until `stopNoble`, the process stays alive. */
export async function startNoble(noble: Noble, signal: AbortSignal | undefined): Promise<void> {
  noble.removeAllListeners('warning');
  const ownListeners = process.listeners('SIGINT');
  try {
    // Reading the state starts the bindings here, where a failure can be caught. A listener would, a tick later.
    const first = noble.state;
    const settled = new Promise<AdapterState>((resolve) => {
      const check = (state: AdapterState): void => {
        if (state === 'unknown' || state === 'resetting') noble.once('stateChange', check);
        else resolve(state);
      };
      check(first);
    });
    // The HCI bindings end the process on Ctrl-C, before a device has been told to roll back.
    for (const added of process.listeners('SIGINT')) if (!ownListeners.includes(added)) process.off('SIGINT', added);
    const onTimeout = (): NuskitError => faultOfState('unknown');
    const state = await withDeadline({ ms: STATE_MS, onTimeout, signal }, (deadline) => abortable(settled, deadline));
    if (state !== 'poweredOn') throw faultOfState(state);
  } catch (error) {
    stopNoble(noble);
    throw error instanceof NuskitError ? error : missing(error);
  }
}

export function stopNoble(noble: Noble): void {
  try {
    noble.stop();
  } catch {
    // Bindings that never started throw, and hold nothing.
  }
}
