import { dirname } from 'node:path';
import { expandHome, readUserFile } from '@nuskit/command';
import { invalidInput, printable, readOptions, sameBytes } from '@nuskit/protocol';
import { pathArgument } from '../../input/file-source.ts';
import { hasCredentials } from '../../input/key-files.ts';
import { loadProfile, type FleetProfile } from '../../input/profile.ts';
import { checkRows } from '../check-rows.ts';
import { IN_PROFILE, refuseFleet, type Findings, type FleetProblem } from '../problems.ts';
import type { FleetRow } from '../types.ts';
import { keyFilesIn } from './cells.ts';
import { openRowCredentials } from './credentials.ts';
import { checkOtherColumns } from './layout.ts';
import { namedPlacesOf } from './named-columns.ts';
import { rowsOf } from './rows.ts';
import { isBlank, MAX_BYTES, MAX_ROWS, tooLarge, type Sheet, type SheetRow } from './sheet.ts';
import { tablesOf, type Table } from './tables.ts';

const ZIP = Uint8Array.of(0x50, 0x4b, 3, 4);
const OLD_OFFICE = Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0);

/** What fills the gaps in a fleet file. */
export interface ReadFleetOptions {
  /** The path of a profile, whose settings fill the empty cells. */
  profile?: string;
  /** The setup code of rows that have none, in a cell or in a label's link. */
  code?: string;
  /** The Wi-Fi password, if neither the profile nor any row has one. */
  password?: string;
  /** The sheet to read, if several sheets of a workbook list devices. */
  sheet?: string;
  /** The headings of the columns that your hooks read from `cells`. They are checked like those that the profile names. */
  columns?: readonly string[];
}

/** A fleet file's rows, all of them valid. */
export interface Fleet {
  readonly rows: readonly FleetRow[];
  /** What may not be as it was meant. Show these. */
  readonly warnings: readonly FleetProblem[];
}

interface LoadOptions extends ReadFleetOptions {
  /** Also refuses what nearly every device would. */
  isDryRun?: boolean;
  /** Is told the quoted heading of each column that has values, and that nothing reads. */
  onUnused?: (heading: string) => void;
}

/** Reads and validates a CSV, TSV, .xlsx or .ods fleet file. One `invalid-input` tells of all its problems, by row and column. */
export async function readFleet(path: string, options: ReadFleetOptions = {}): Promise<Fleet> {
  path = pathArgument(path, "The fleet file's path");
  options = readOptions('readFleet', options, {
    profile: 'text',
    code: 'text',
    password: 'text',
    sheet: 'name',
    columns: 'texts',
  });
  return loadFleet(path, { ...options, profile: options.profile && expandHome(options.profile) });
}

/** `readFleet` for the command. */
export async function loadFleet(path: string, options: LoadOptions): Promise<Fleet> {
  const ofProfile: FleetProblem[] = [];
  const onWarning = ({ message }: { message: string }): void => void ofProfile.push({ ...IN_PROFILE, message });
  const ofRows = new Set<string>();
  const defaults =
    options.profile === undefined ? {} : await loadProfile(options.profile, { onWarning, columns: ofRows });
  const fleet = await parseFleet(await readUserFile(path, MAX_BYTES), path, {
    ...options,
    defaults,
    profileColumns: ofRows,
  });
  return { ...fleet, warnings: ofProfile.concat(fleet.warnings) };
}

async function readSheet(bytes: Uint8Array, path: string, sheet: string | undefined): Promise<Sheet> {
  const start = bytes.subarray(0, 4);
  if (sameBytes(start, ZIP)) return (await import('./workbook/workbook.ts')).readWorkbookSheet(bytes, path, sheet);
  if (!sameBytes(start, OLD_OFFICE)) return (await import('./delimited.ts')).readDelimited(bytes, path);
  throw invalidInput(`${printable(path)} is an .xls file, or has a password.`, 'Save it as plain .xlsx or CSV.');
}

/** The tables of a fleet file, which has at least one row of a device and is within the limits. */
export async function readTables(
  bytes: Uint8Array,
  path: string,
  { sheet, findings }: { sheet?: string; findings: Findings },
): Promise<{ tables: Table[]; lines: SheetRow[]; guessed: boolean }> {
  const { rows, guessed } = await readSheet(bytes, path, sheet);
  const tables = tablesOf(rows, path, findings);
  const lines = tables.flatMap((table) => table.lines);
  if (lines.length > MAX_ROWS) throw tooLarge(path);
  if (lines.length === 0) throw invalidInput(`${printable(path)} lists no devices.`, 'Add a row for each device.');
  return { tables, lines, guessed };
}

export async function parseFleet(
  bytes: Uint8Array,
  path: string,
  {
    defaults: { enrolment, ...defaults } = {},
    profileColumns = [],
    ...options
  }: LoadOptions & { defaults?: FleetProfile; profileColumns?: Iterable<string> } = {},
): Promise<Fleet> {
  const findings: Findings = { problems: [], warnings: [] };
  const { tables, lines, guessed } = await readTables(bytes, path, { sheet: options.sheet, findings });

  const hasPasswords = tables.some(({ places, lines: own }) =>
    own.some(({ cells }) => !isBlank(cells[places.get('password') ?? -1])),
  );
  const spares = { spareCode: options.code, sparePassword: hasPasswords ? undefined : options.password };
  const context = { ...spares, defaults, enrolment, guessed, files: keyFilesIn(dirname(path)), findings };
  const wanted = new Set([...profileColumns, ...(options.columns ?? [])]);
  const rows = tables.flatMap((table) => {
    const named = namedPlacesOf(table.headings, wanted, findings.problems);
    for (const heading of checkOtherColumns(table, named.values(), findings)) options.onUnused?.(heading);
    return rowsOf(table, named, context);
  });
  for (const [at, row] of rows.entries()) {
    if (hasCredentials(row.setup)) rows[at] = await openRowCredentials(row, lines[at]?.number ?? 0, findings);
  }

  const checked = checkRows(rows, (index) => lines[index]?.number ?? 0, {
    ...options,
    mayBeEmpty: options.columns !== undefined,
  });
  // A cell that could not be read counts as empty, which is no second problem.
  const known = new Set(findings.problems.map(({ row, column }) => `${row} ${column.replace('netmask', 'address')}`));
  const more = checked.problems.filter(({ row, column }) => !known.has(`${row} ${column}`));
  refuseFleet(path, [...findings.problems, ...more]);
  return { rows, warnings: [...findings.warnings, ...checked.warnings] };
}
