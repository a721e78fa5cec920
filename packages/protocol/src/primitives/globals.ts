// What the portable code needs of its host. React Native lacks some of it until a polyfill is imported.
import { NuskitError } from './errors.ts';

/** Each throws if its global is missing or unfit. */
const PROBES = {
  TextEncoder: () => new TextEncoder(),
  // A polyfill that cannot be strict would misread a network's name.
  TextDecoder: () => new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }),
  'crypto.getRandomValues': () => crypto.getRandomValues(new Uint8Array(1)),
  AbortController: () => new AbortController(),
  setTimeout: () => setTimeout.name,
  clearTimeout: () => clearTimeout.name,
  'performance.now': () => performance.now(),
  atob: () => atob(''),
  btoa: () => btoa(''),
} satisfies Record<string, () => unknown>;
type Global = keyof typeof PROBES;

const POLYFILLS: Partial<Record<Global, string>> = {
  TextDecoder: '@bacons/text-decoder/install',
  'crypto.getRandomValues': 'react-native-get-random-values',
};

/** Throws `unsupported-platform`, naming each of these globals that the host lacks. */
export function checkGlobals(names = Object.keys(PROBES) as Global[]): void {
  const missing = names.filter((name) => {
    try {
      PROBES[name]();
      return false;
    } catch {
      return true;
    }
  });
  if (missing.length === 0) return;
  const known = missing.flatMap((name) => POLYFILLS[name] ?? []).join(' and ');
  throw new NuskitError(
    'unsupported-platform',
    `nuskit needs ${missing.join(', ')}, which this JavaScript engine lacks, or has only in part.`,
    `Import a polyfill before nuskit${known && `, such as ${known} in React Native`}.`,
    { details: { missing } },
  );
}
