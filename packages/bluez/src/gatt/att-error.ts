import { invalidInput, quoted } from '@nuskit/protocol';

const BLUEZ_NAMES = {
  'not-permitted': 'NotPermitted',
  'not-authorised': 'NotAuthorized',
  'not-supported': 'NotSupported',
  'invalid-offset': 'InvalidOffset',
  'invalid-length': 'InvalidValueLength',
  'in-progress': 'InProgress',
} as const;

/** The refusals that BlueZ can pass on: a standard one by name, or an application's own code, from 0x80 to 0x9f. */
export type AttReason = keyof typeof BLUEZ_NAMES | number;

/** Thrown by a read or write handler to refuse the request. */
export class AttError extends Error {
  override readonly name = 'AttError';
  readonly reason: AttReason;

  constructor(reason: AttReason) {
    super(typeof reason === 'number' ? `0x${reason.toString(16)}` : reason);
    const isValid =
      typeof reason === 'number' ? /^0x[89][\da-f]$/.test(this.message) : Object.hasOwn(BLUEZ_NAMES, reason);
    if (!isValid) {
      const hint = `Give a number from 0x80 to 0x9f, or one of ${Object.keys(BLUEZ_NAMES).join(', ')}.`;
      throw invalidInput(`${quoted(this.message)} is not an ATT error that can be sent.`, hint);
    }
    this.reason = reason;
  }
}

/** BlueZ reads an application's code from the text of `Failed`. */
export function bluezErrorName({ reason }: AttError): string {
  return `org.bluez.Error.${typeof reason === 'number' ? 'Failed' : BLUEZ_NAMES[reason]}`;
}
