import { toNuskitError, type ErrorCode, type NuskitError } from '@nuskit/protocol';
import type { Provisioned } from '../../device/results.ts';

/** What went wrong, what to do next, and the id of the field to correct. */
export interface Advice {
  readonly message: string;
  readonly hint: string;
  readonly field?: string;
}

const CODE_FORM = 'Copy it from the label. It looks like XXXX-XXXX.';
const CHECK_PASTE = 'Check that nothing else was pasted with it.';
const ASK_MAKER = 'Try again. If it happens again, tell whoever made your device.';
const LOST = {
  message: 'The device cannot be reached.',
  hint: 'Check that it has power, move closer, and try again.',
};

/** The library's words speak of flags and commands. These take their place, where they differ. */
const REWORDINGS: Partial<Record<ErrorCode, Partial<Advice>>> = {
  internal: { hint: 'This is a fault in the page. Load it again, and report it if it comes back.' },
  cancelled: { message: 'Cancelled.', hint: 'The device is as it was before.' },
  'link-lost': LOST,
  'device-not-found': LOST,
  'wrong-code': {
    message: 'That is not the code of this device.',
    hint: 'Check the label, and that you chose the right device.',
    field: 'code-input',
  },
  'device-is-open': {
    message: 'This device has no setup code, so nothing proves that it is yours.',
    hint: 'This page sends no password to such a device. If you run it that way on purpose, use the nuskit command with --open.',
  },
  'outcome-unknown': { message: 'The settings never reached the device.', hint: 'Send them again.' },
  busy: { message: 'Someone else is connected to the device.', hint: 'Close the other app or tab, and try again.' },
  'wrong-password': {
    message: 'The network did not accept that password.',
    hint: 'Capitals and spaces count. Nothing was changed, so you can try again.',
    field: 'password',
  },
  'password-required': { hint: 'Enter its password.', field: 'password' },
  'identity-rejected': { hint: 'Check the user name and the password, and try again.', field: 'password' },
  'certificate-rejected': {
    hint: "Check the server's domain and the CA certificate with whoever runs the network.",
    field: 'domain',
  },
  'security-mismatch': { hint: 'Go back to all networks, look again, and choose it from the list.' },
  'not-permitted': { hint: "Only whoever made the device's configuration can allow it." },
  'service-not-found': { hint: 'It may be another kind of device. Choose again from the list.' },
  'no-address': { hint: 'Restart the router, or check that it hands out addresses (DHCP). The device is as it was.' },
};

/** The library's checks count bytes and hex digits. Each is known here by how its message starts. */
const PLAIN_CHECKS: readonly (readonly [RegExp, Advice])[] = [
  [/^The setup code has 0 /, { message: 'Enter the setup code.', hint: CODE_FORM }],
  [/^The setup code has [1-7] /, { message: 'That code is too short.', hint: CODE_FORM }],
  [/^The setup code has /, { message: 'That is not a setup code.', hint: CODE_FORM }],
  [
    /^A WPA2 password .* short/,
    { message: 'That password is too short.', hint: 'This network takes 8 characters or more.' },
  ],
  [/^A WPA2 password |^The password is longer/, { message: 'That password is too long.', hint: CHECK_PASTE }],
  [/^The password holds/, { message: 'That password has a hidden character in it.', hint: 'Type it in by hand.' }],
  [/^An SSID is /, { message: 'That name is too long for a network.', hint: CHECK_PASTE }],
];

export function inOwnersWords({ message, hint }: Advice): Advice {
  const plain = PLAIN_CHECKS.find(([pattern]) => pattern.test(message))?.[1];
  // A flag or a command is of no use on a phone.
  return plain ?? { message, hint: /`nuskit| --\w/.test(hint) ? ASK_MAKER : hint };
}

/** `allows` is what the device's configuration lets a client do. No hint points to anything else. */
export function adviceFor(thrown: unknown, allows: readonly string[] = []): Advice {
  const error = toNuskitError(thrown);
  const advice = adviceByCode(error, allows);
  // The usual hints say that the device is as it was.
  return error.details?.notRestored
    ? { ...advice, hint: `${aftermathOf(error)} Check the settings, and try again.` }
    : advice;
}

function adviceByCode(error: NuskitError, allows: readonly string[]): Advice {
  const { code, message } = error;
  const maySetCountry = allows.includes('country');
  if (code === 'network-not-found') return { message, hint: whereToLook(error, maySetCountry), field: 'ssid' };
  if (code === 'radio-blocked' && error.details?.blockedBy === 'country') {
    if (!maySetCountry) return { message, hint: 'Only whoever made the device can change that.' };
    return { message, hint: 'Choose the country that it is in, and join again.', field: 'country' };
  }
  return { ...inOwnersWords(error), ...(Object.hasOwn(REWORDINGS, code) && REWORDINGS[code as ErrorCode]) };
}

function whereToLook({ details = {} }: NuskitError, maySetCountry: boolean): string {
  const texts = (list: unknown): string[] => (Array.isArray(list) ? list.map(String) : []);
  const [suggestions, bands] = [texts(details.suggestions), texts(details.bands)];
  return [
    suggestions.length > 0
      ? `Did you mean ${suggestions.map((name) => `"${name}"`).join(' or ')}?`
      : 'Check the name, and move the device closer to the router.',
    bands.length === 1 && `It can join only ${bands.join()} GHz networks.`,
    maySetCountry &&
      (details.country ?? '00') === '00' &&
      'Some channels stay hidden until you choose a country under More.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** How a join that failed has left the device. The page's only step is the maker's form. */
export function aftermathOf({ details = {} }: NuskitError): string {
  const { notRestored, notUndone, possiblyDone } = details;
  const settings = notRestored
    ? 'The device could not put everything back, and keeps trying.'
    : `The device went back to ${(notUndone ?? possiblyDone) ? 'its old Wi-Fi settings' : 'how it was'}.`;
  if (notUndone) return `${settings} It had already taken your answers, and cannot undo that.`;
  return possiblyDone ? `${settings} It may have taken your answers all the same.` : settings;
}

/** For a join that failed in its step, or after a step that stays done. */
export function adviceOnStep(error: NuskitError): Advice {
  const { connectivity, notUndone, possiblyDone } = error.details ?? {};
  const { message, hint } = adviceOnAnswers(error, connectivity);
  const next =
    (notUndone ?? possiblyDone) && connectivity !== 'limited' ? 'Send them again, or join without them.' : hint;
  return { message: error.code === 'cancelled' ? 'Cancelled.' : message, hint: `${aftermathOf(error)} ${next}` };
}

/** For a failure of the maker's method. */
export function adviceOnAnswers(thrown: unknown, connectivity: unknown): Advice {
  const { code, message } = toNuskitError(thrown);
  if (code === 'outcome-unknown') {
    return {
      message: 'Bluetooth dropped, so your answers may not have arrived.',
      hint: 'Move closer, and send them again.',
    };
  }
  if (code === 'link-lost') return LOST;
  // The method's name means nothing to whoever fills in the form.
  return {
    message: message.replace(/^The method ".*?" failed: /, ''),
    hint:
      connectivity === 'limited'
        ? 'The device has no internet on this network, which may be why. Check the router, and send them again.'
        : 'Check your answers, and send them again.',
  };
}

/** What a person should know about a join that worked. */
export function caveatsOf({ wifi, warnings }: Provisioned): string {
  return [
    wifi.connectivity === 'limited' && 'The device is on the network, but cannot reach the internet through it.',
    // Their hints speak of the command line.
    ...warnings.map(({ message }) => message),
  ]
    .filter(Boolean)
    .join(' ');
}
