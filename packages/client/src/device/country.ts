// A fresh Raspberry Pi keeps its Wi-Fi off until it has a country. The command and the page then ask for one.
import { countryCodes, hasCode } from '@nuskit/protocol';
import type { Device } from './device.ts';

/** Whether `error` says that the device's Wi-Fi is off, and that a country would switch it on. */
export async function wantsCountry(error: unknown, device: Device, signal?: AbortSignal): Promise<boolean> {
  if (!hasCode(error, 'radio-blocked')) return false;
  if (error.details?.blockedBy !== undefined) return error.details.blockedBy === 'country';
  // The first release does not say what blocks the radio.
  const { country } = await device.status({ signal });
  return country === null || country === '00';
}

/**
 * The country that this computer seems to be in, to propose to its user. The time zone is the better clue, since
 * computers everywhere are set to American English. `locale`, such as `en-GB` or `de_DE.UTF-8`, serves without one.
 */
export function localCountry(
  locale = '',
  timeZone = new Intl.DateTimeFormat().resolvedOptions().timeZone,
): string | undefined {
  const codes = countryCodes();
  const ofLocale = /^[a-z]{2,3}(?:[-_][A-Z][a-z]{3})?[-_]([A-Z]{2})\b/.exec(locale)?.[1];
  return codes.find((code) => timeZonesOf(code).includes(timeZone)) ?? codes.find((code) => code === ofLocale);
}

/** Node 20 has a property, later engines have a method, and Firefox has neither. */
function timeZonesOf(country: string): readonly string[] {
  const locale = new Intl.Locale(`und-${country}`) as {
    timeZones?: string[];
    getTimeZones?: () => string[] | undefined;
  };
  return locale.getTimeZones?.() ?? locale.timeZones ?? [];
}
