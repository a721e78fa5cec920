import { invalidInput, NuskitError, quoted } from '@nuskit/protocol';

/** What drives this computer's radio. */
export function bluetoothStack(): 'bluez' | 'noble' {
  const chosen = process.env.NUSKIT_BLUETOOTH?.trim().toLowerCase() ?? '';
  if (chosen === '') return process.platform === 'linux' ? 'bluez' : 'noble';
  if (chosen === 'bluez' || chosen === 'noble') return chosen;
  throw invalidInput(`NUSKIT_BLUETOOTH cannot be ${quoted(chosen)}.`, 'Set it to bluez or noble, or leave it unset.');
}

/** Refuses `feature`, such as `spp://`, where there is no BlueZ. `instead` says what works there. */
export function requireBluez(feature: string, instead = 'Run it on a Linux machine.'): void {
  if (bluetoothStack() === 'bluez') return;
  const hint = process.platform === 'linux' ? 'Unset NUSKIT_BLUETOOTH.' : instead;
  throw new NuskitError('unsupported-platform', `${feature} works only on Linux, through BlueZ.`, hint);
}
