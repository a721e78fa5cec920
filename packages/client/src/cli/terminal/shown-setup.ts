// A setup as the dry runs of `provision` and `fleet` show it.
import { sourceOfFile } from '../../device/enrolment.ts';
import { withSsid } from '../../device/results.ts';
import { ssidBytes, type Setup } from '../../device/setup.ts';

/** Stands for a secret. */
export const MASK = '********';

/** The setup as plain JSON: passwords are masked, and a certificate, a key or a file is only its size. Inputs are always masked. */
export function shownSetup({ ssid, files, steps, ...rest }: Setup, showPasswords = false): object {
  const shown = (key: string, value: unknown): unknown => {
    if (/password$/i.test(key) && !showPasswords) return MASK;
    if (value instanceof Uint8Array) return `${value.length} bytes`;
    if (Array.isArray(value)) return value.map((item) => shown('', item));
    return typeof value === 'object' && value !== null ? shownSetup(value, showPasswords) : value;
  };
  const given = Object.entries<unknown>(rest).filter(([, value]) => value !== undefined);
  return {
    ...(ssid !== undefined && withSsid({ ssid: ssidBytes(ssid) })),
    ...Object.fromEntries(given.map(([key, value]) => [key, shown(key, value)])),
    ...(files && { files: files.map((file) => ({ name: file.name, content: `${sourceOfFile(file).size} bytes` })) }),
    ...(steps && { steps: steps.map((step) => (step.input === undefined ? step : { ...step, input: MASK })) }),
  };
}

/** Each setting under its path, such as `ipv4.gateway`. */
export function byPath(value: unknown, path = ''): [path: string, value: unknown][] {
  if (typeof value !== 'object' || value === null) return [[path, value]];
  return Object.entries(value).flatMap(([key, inner]) => byPath(inner, path === '' ? key : `${path}.${key}`));
}
