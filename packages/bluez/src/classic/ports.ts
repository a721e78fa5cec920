import { invalidInput } from '@nuskit/protocol';
import type { Port } from './direct.ts';

/** The Serial Port Profile. */
export const SPP_UUID = 0x1101;

export function channelPort(number: number): Port {
  if (Number.isInteger(number) && number >= 1 && number <= 30) return { kind: 'channel', number };
  throw invalidInput(`${number} is not an RFCOMM channel.`, 'Give a number from 1 to 30.');
}

export function psmPort(number: number): Port {
  if (Number.isInteger(number) && number > 0 && number <= 0xffff && (number & 0x101) === 1)
    return { kind: 'PSM', number };
  throw invalidInput(
    `${number} is not an L2CAP PSM.`,
    'Its low byte must be odd and its high byte even, as in 0x1001.',
  );
}
