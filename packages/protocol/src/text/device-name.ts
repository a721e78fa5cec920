import { utf8 } from '../primitives/bytes.ts';
import { invalidInput } from '../primitives/errors.ts';
import { quoted } from '../primitives/printable.ts';

/** What a Bluetooth scan response holds. */
const MAX_NAME_BYTES = 29;

/** Refuses a name that could not be advertised exactly. */
export function checkDeviceName(name: string): string {
  const { length } = utf8(name);
  if (length >= 1 && length <= MAX_NAME_BYTES && !name.includes('\0')) return name;
  throw invalidInput(
    `The name ${quoted(name)} has ${length} bytes, and Bluetooth advertises 1 to ${MAX_NAME_BYTES}, with no NUL.`,
    'Choose another name.',
  );
}
