import { hostname as ownHostname } from 'node:os';
import {
  checkDeviceName,
  hasCode,
  invalidInput,
  localNameOf,
  normaliseSetupCode,
  PLAIN_SETTINGS,
} from '@nuskit/protocol';
import {
  checkSetup,
  likelySetupProblems,
  normalised,
  setupProblems,
  setupWarnings,
  type Setup,
} from '../device/setup.ts';
import { describeTarget, parseTarget, type Target } from '../transports/target.ts';
import { withoutValue, type Findings } from './problems.ts';
import type { FleetRow } from './types.ts';

/** A row that is known to be valid. */
export interface CheckedRow {
  /** The target as it is shown, and as the journal knows it. */
  readonly device: string;
  readonly description: string | undefined;
  readonly target: Target;
  readonly code: string;
  readonly setup: Setup;
  /** For the hooks. */
  readonly given: FleetRow;
  /** Of each file's content, once `withFileDigests` has read the files. */
  readonly fileDigests?: readonly string[];
}

function targetOf(device: string): Target {
  if (device.trim() === '') throw invalidInput('There is no device.', "Give its name, address or label's link.");
  const target = parseTarget(device);
  if (target.kind === 'name') checkDeviceName(target.name);
  return target;
}

export function codeOf(given: string | undefined, target: Target | undefined): string {
  const linked = target?.kind === 'name' ? target.code : undefined;
  const code = given === undefined ? linked : normaliseSetupCode(given);
  if (code === undefined) {
    throw invalidInput('There is no setup code.', "Give it here, in a label's link, or for all rows in NUSKIT_CODE.");
  }
  if (linked === undefined || linked === code) return code;
  throw invalidInput("This is not the code in the label's link.", 'Keep the right one.');
}

/** For a row that `readFleet` has found valid. */
export function checkedRow(given: FleetRow): CheckedRow {
  const { device, description, code, setup } = given;
  const target = targetOf(device);
  return { device: describeTarget(target), description, target, code: codeOf(code, target), setup, given };
}

/** The column that a field of a setup comes from. */
function columnOf(field: string): string {
  const key = field.replace(/^(enterprise|ipv4)\.|\.\d+(\.name|\.method)?$/g, '');
  return PLAIN_SETTINGS.find((setting) => setting.key === key)?.column.name ?? key;
}

/** Only certificates, keys, lists of networks, names of files and inputs can make a request too large. */
function mayBeLarge({ enterprise, sshKeys, standby, files, steps }: Setup): boolean {
  return (enterprise ?? sshKeys ?? standby ?? files ?? steps) !== undefined;
}

export function isEmpty(setup: Setup): boolean {
  return Object.values(setup).every((value) => value === undefined);
}

/**
 * Finds all that can be known without a radio, in rows whose values have the right types. `numberOf` gives the number by
 * which people know a row. With `mayBeEmpty`, a row's whole setup may still be to come from a hook.
 */
export function checkRows(
  given: readonly FleetRow[],
  numberOf: (index: number) => number = (index) => index + 1,
  { isDryRun = false, mayBeEmpty = false } = {},
): Findings & { rows: CheckedRow[] } {
  const rows: CheckedRow[] = [];
  const { problems, warnings }: Findings = { problems: [], warnings: [] };
  const firstRows = {
    device: new Map<string, number>(),
    hostname: new Map<string, number>(),
    address: new Map<string, number>(),
  };
  const firstLocalNames = new Map<string, { row: number; hostname: string }>();
  const computer = { hostname: ownHostname() };

  given.forEach((fleetRow, index) => {
    const { device, description, code: typed, setup } = fleetRow;
    const row = numberOf(index);
    function attempt<T>(column: string, work: () => T): T | undefined {
      try {
        return work();
      } catch (error) {
        if (!hasCode(error, 'invalid-input')) throw error;
        problems.push({ row, column, message: withoutValue(error) });
        return undefined;
      }
    }
    function once(column: keyof typeof firstRows, value: string | undefined): void {
      if (!value) return;
      const first = firstRows[column].get(value);
      if (first === undefined) firstRows[column].set(value, row);
      else problems.push({ row, column, message: `Duplicate: row ${first} has the same ${column}. Change one.` });
    }

    const target = attempt('device', () => targetOf(device));
    const code = attempt('code', () => codeOf(typed, target));
    const faults = mayBeEmpty && isEmpty(setup) ? [] : setupProblems(setup);
    if (isDryRun) faults.push(...likelySetupProblems(setup));
    for (const fault of faults) problems.push({ row, column: columnOf(fault.field), message: withoutValue(fault) });
    if (faults.length === 0) {
      if (mayBeLarge(setup)) attempt(setup.steps ? 'steps' : 'ssid', () => checkSetup(setup));
      for (const { field, message, hint } of setupWarnings(setup, computer)) {
        warnings.push({ row, column: columnOf(field), message: `${message} ${hint}` });
      }
    }

    once('device', target && describeTarget(target).replace(/^spp:\/\//, ''));
    const hostname = normalised(setup).hostname?.toLowerCase();
    once('hostname', hostname);
    if (hostname) {
      const twin = firstLocalNames.get(localNameOf(hostname));
      if (!twin) firstLocalNames.set(localNameOf(hostname), { row, hostname });
      else if (twin.hostname !== hostname) {
        const message = `Row ${twin.row} gets the same .local name, which ends at the first dot. Use a hyphen for the dot.`;
        warnings.push({ row, column: 'hostname', message });
      }
    }
    once('address', setup.ipv4?.address.replace(/\/.*/s, ''));
    if (target && code)
      rows.push({ device: describeTarget(target), description, target, code, setup, given: fleetRow });
  });
  return { rows, problems, warnings };
}
