import { refuseProblems } from '@nuskit/protocol';
import { localCountry, wantsCountry } from '../device/country.ts';
import type { Network } from '../device/results.ts';
import { setupProblems } from '../device/setup.ts';
import type { DeviceSession } from './device-session.ts';
import { ask, canPrompt } from './terminal/prompts.ts';

export interface Scanned {
  readonly networks: Network[];
  /** The country that the device was given for the scan, if any. */
  readonly country: string | undefined;
}

/**
 * Sets the device's `country`, if one is given, and asks it to scan. If Wi-Fi is off because no country is set, sends
 * `fallbackCountry`, or asks the user.
 */
export async function scanNetworks(
  session: DeviceSession,
  { country, fallbackCountry }: { country?: string; fallbackCountry?: string },
): Promise<Scanned> {
  const { device, steps, signal } = session;
  steps.show({ step: 'scanning', message: 'Asking the device which networks it sees' });
  try {
    const networks = await device.networks({ signal, country });
    steps.end();
    return { networks, country };
  } catch (error) {
    const canGiveCountry = country === undefined && (fallbackCountry !== undefined || canPrompt());
    if (!canGiveCountry || !(await wantsCountry(error, device, signal))) throw error;
    steps.drop();
    return scanNetworks(session, { country: fallbackCountry ?? (await askCountry(signal)) });
  }
}

export function checkCountry(country: string): void {
  refuseProblems(setupProblems({ country }));
}

export async function askCountry(signal: AbortSignal): Promise<string> {
  const { LC_ALL, LANG } = process.env;
  // Elsewhere Node says en-US when it does not know.
  const systemLocale = process.platform === 'win32' ? new Intl.DateTimeFormat().resolvedOptions().locale : undefined;
  const typed = await ask({
    message: "The device's Wi-Fi is off until it has a country. Which country is it in? (two letters, such as GB)",
    proposed: localCountry(LC_ALL || LANG || systemLocale),
    signal,
    check: (answer) => checkCountry(answer.trim()),
  });
  return typed.trim().toUpperCase();
}
