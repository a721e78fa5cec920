// Reads one device's name and code from a fleet file. The settings beside them are for `nuskit fleet` to judge.
import { readUserFile } from '@nuskit/command';
import { hasCode, invalidInput, printable, quoted, type Label } from '@nuskit/protocol';
import { parseTarget, type Target } from '../../transports/target.ts';
import { codeOf } from '../check-rows.ts';
import { refuseFleet, type Findings } from '../problems.ts';
import { CellReader, keyFilesIn } from './cells.ts';
import { columnOf } from './headings.ts';
import { placesOf } from './layout.ts';
import { readTables } from './read-fleet.ts';
import { lengthChecker, looksSwapped } from './rows.ts';
import { MAX_BYTES } from './sheet.ts';

const NEEDS_NAME = "Put the device's name, or its label's link, in the column device, and its code in the column code.";

/** Nothing for an address or a URL, which a card cannot be named after, or for a damaged link. */
function namedTarget(device: string): (Target & { kind: 'name' }) | undefined {
  try {
    const target = parseTarget(device);
    return target.kind === 'name' ? target : undefined;
  } catch (error) {
    if (!hasCode(error, 'invalid-input')) throw error;
    return undefined;
  }
}

/** The label in the row of `name`. A file with one row needs no name. */
export async function readLabelInFleet(path: string, name: string | undefined): Promise<Label> {
  const findings: Findings = { problems: [], warnings: [] };
  const { tables, guessed } = await readTables(await readUserFile(path, MAX_BYTES), path, { findings });
  const rows = tables.flatMap((table) => {
    const reader = new CellReader(table, { guessed, files: keyFilesIn('.'), findings });
    return table.lines.map((line) => {
      const { device = '', code } = reader.readLabel(line);
      return { table, line, code, target: looksSwapped(device, code) ? undefined : namedTarget(device) };
    });
  });

  const [row, twin] = rows.filter(({ target }) => name === undefined || target?.name === name);
  if (!row || (twin && name === undefined)) {
    const fault = name === undefined ? `lists ${rows.length} devices` : `has no device ${quoted(name)}`;
    const example = rows.find(({ target }) => target)?.target?.name;
    const hint = example === undefined ? NEEDS_NAME : `Pick one with --name, such as ${quoted(example)}.`;
    throw invalidInput(`${printable(path)} ${fault}.`, hint);
  }

  // Only what could make this name or code the wrong one counts: a damaged cell, shifted cells, or a second of either.
  const { table, line, code, target } = row;
  lengthChecker(table, findings)(line);
  const problems = findings.problems.filter((problem) => problem.row === line.number);
  const cells = table.headings.cells.map((cell) => (['device', 'code'].includes(columnOf(cell) ?? '') ? cell : ''));
  placesOf({ ...table.headings, cells }, problems);
  if (twin) {
    const message = `Duplicate: row ${line.number} has the same device. Change one.`;
    problems.push({ row: twin.line.number, column: 'device', message });
  }
  refuseFleet(path, problems);

  if (!target) throw invalidInput(`Row ${line.number} of ${printable(path)} has no device name.`, NEEDS_NAME);
  if ((code ?? target.code) !== undefined) return { name: target.name, code: codeOf(code, target) };
  throw invalidInput(`${printable(path)} has no code for ${quoted(target.name)}.`, 'Use the file of `nuskit label`.');
}
