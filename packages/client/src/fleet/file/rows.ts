// Turns the rows of a table into setups, with the profile filling the gaps.
import { isLabelLink, sameBytes } from '@nuskit/protocol';
import { ssidBytes, type Setup } from '../../device/setup.ts';
import { NO_CELLS } from '../../input/profile-enrolment.ts';
import { completeProfile, overlay, type FleetProfile, type Profile } from '../../input/profile.ts';
import type { Findings } from '../problems.ts';
import type { FleetRow } from '../types.ts';
import { CellReader, type KeyFiles } from './cells.ts';
import { quotedHeading } from './layout.ts';
import { cellsByHeading } from './named-columns.ts';
import { columnLetter, isBlank, type SheetRow } from './sheet.ts';
import type { Table } from './tables.ts';

export interface RowContext {
  readonly defaults: Profile;
  readonly enrolment: FleetProfile['enrolment'];
  readonly spareCode: string | undefined;
  readonly sparePassword: string | undefined;
  readonly guessed: boolean;
  readonly files: KeyFiles;
  readonly findings: Findings;
}

/** `named` has the places of the columns that are asked for by their headings. */
export function rowsOf(table: Table, named: ReadonlyMap<string, number>, context: RowContext): FleetRow[] {
  const { headings, places, lines } = table;
  const { defaults, findings } = context;
  const { problems, warnings } = findings;
  const reader = new CellReader(table, context);
  const checkLength = lengthChecker(table, findings);
  const cellsOf = cellsByHeading(headings);

  return lines.map((line): FleetRow => {
    const row = line.number;
    checkLength(line);
    const problemsBefore = problems.length;
    const { device = '', description, code, profile } = reader.read(line);
    const isWhole = problems.length === problemsBefore;
    if (looksSwapped(device, code)) {
      problems.push({ row, column: 'device', message: 'This looks like the setup code. Swap the two cells.' });
    }
    if (!defaults.enterprise && hasOnlyIdentity(profile)) {
      const heading = quotedHeading(headings.cells[places.get('identity') ?? -1]);
      const message = `The column ${heading} was read as the 802.1X identity, but there is no other 802.1X setting. If it is the account to log in to, call it "ssh user". Otherwise add caCertificate and domain.`;
      // A cell that could not be read may have been that other setting.
      if (isWhole) problems.push({ row, column: 'identity', message });
      profile.enterprise = undefined;
    }
    const setup = setupOf(profile, defaults, context.sparePassword);
    const namedCells = named.size > 0 ? reader.readNamed(line, named) : NO_CELLS;
    Object.assign(setup, context.enrolment?.(namedCells));
    if (places.has('ssid') && setup.ssid === undefined) {
      warnings.push({ row, column: 'ssid', message: 'This is empty, so the Wi-Fi of the device is left as it is.' });
    } else if (borrowsPassword(profile, defaults) && setup.password !== undefined) {
      const message =
        "This is empty, so the password of the profile's network is used. For none, set security to open.";
      warnings.push({ row, column: 'password', message });
    }
    const content = {
      device,
      code: code ?? (isLabelLink(device) ? undefined : context.spareCode),
      setup,
      cells: cellsOf(line),
    };
    return description === undefined ? content : { ...content, description };
  });
}

/** Notices a row with more cells than the headings, which an unquoted separator makes. */
export function lengthChecker({ headings, lines }: Table, { problems, warnings }: Findings): (line: SheetRow) => void {
  const width = headings.cells.findLastIndex((cell) => !isBlank(cell)) + 1;
  // Some programs end every row but the headings with a separator.
  const shortest = lines.reduce((least, { cells }) => Math.min(least, cells.length), Infinity);
  const usualLength = Math.max(headings.cells.length, lines.length > 1 ? shortest : 0);
  return ({ number: row, cells }) => {
    const stray = cells.findIndex((cell, at) => at >= width && !isBlank(cell));
    if (stray >= 0) {
      const message = 'This cell has no heading. If a value holds the separator, put that value in "quotes".';
      problems.push({ row, column: columnLetter(stray), message });
    } else if (cells.length > usualLength) {
      const message = 'This row has one separator too many, so a value may have been split. If so, put it in "quotes".';
      warnings.push({ row, column: columnLetter(usualLength), message });
    }
  };
}

/** Many names pass as a code, and the real code would then be shown as a device's name. */
export function looksSwapped(device: string, code: string | undefined): boolean {
  const isCode = /^[0-9A-HJKMNP-TV-Z]{4}-[0-9A-HJKMNP-TV-Z]{4}$/.test(device);
  return isCode && code !== undefined && !/^[0-9a-z]{4}([- ]?[0-9a-z]{4})+$/i.test(code) && /[a-z]/.test(code);
}

function hasOnlyIdentity({ enterprise }: Profile): boolean {
  return enterprise?.identity !== undefined && Object.values(enterprise).filter(Boolean).length === 1;
}

function setupOf(own: Profile, defaults: Profile, sparePassword: string | undefined): Setup {
  const setup = completeProfile(overlay(defaults, own));
  if (setup.security === 'open' || setup.security === 'owe') return { ...setup, password: own.password };
  if (setup.ssid === undefined || setup.enterprise?.method === 'tls' || setup.password !== undefined) return setup;
  return { ...setup, password: sparePassword };
}

function borrowsPassword({ ssid, password }: Profile, defaults: Profile): boolean {
  if (password !== undefined || ssid === undefined || defaults.ssid === undefined) return false;
  return defaults.password !== undefined && !sameBytes(ssidBytes(ssid), ssidBytes(defaults.ssid));
}
