// Finds the rows of a fleet in whatever a program passed. Whether their values make sense is for `checkRows`.
import {
  hasCode,
  invalidInput,
  isRecord,
  kindOf,
  quoted,
  readOptions,
  recordArgument,
  textArgument,
  warnProgrammer,
} from '@nuskit/protocol';
import { readSetup } from '../device/setup-keys.ts';
import { checkTypes, type Setup } from '../device/setup.ts';
import type { FleetRow } from './types.ts';

/** Takes the rows, or the result of `readFleet` that has them. */
export function readRows(given: unknown): FleetRow[] {
  const rows = isRecord(given) && 'rows' in given ? given.rows : given;
  if (!Array.isArray(rows)) {
    throw invalidInput(`The fleet's rows must be an array, and are ${kindOf(rows)}.`, 'readFleet reads a file.');
  }
  return rows.map((row: FleetRow, index) => {
    try {
      const kinds = { device: 'text', description: 'text', code: 'text', setup: 'any', cells: 'object' } as const;
      const { device, setup, ...rest } = readOptions('A row of a fleet', recordArgument(row, 'The row'), kinds);
      return { ...rest, device: textArgument(device, 'The device'), setup: setupOf(setup) };
    } catch (error) {
      throw hasCode(error, 'invalid-input') ? invalidInput(`Row ${index + 1}: ${error.message}`, error.hint) : error;
    }
  });
}

function setupOf(given: Setup): Setup {
  const { setup, unknown } = readSetup(given);
  checkTypes(setup);
  for (const key of unknown) warnProgrammer(`A fleet's setup has the key ${quoted(key)}, which nuskit leaves out.`);
  const needsNoReading =
    Object.keys(setup).every((key) => key in given || (key === 'setClock' && !setup.setClock)) &&
    !Object.values(given).includes(null) &&
    Array.isArray(given.standby ?? []) &&
    !(setup.files ?? setup.steps);
  // A journal knows a row by its setup as it was given.
  return needsNoReading ? given : setup;
}
