import { checkDeviceName, hasCode, invalidInput, normaliseSetupCode } from '@nuskit/protocol';
import { checkSetup, setupProblems, type Setup } from '../device/setup.ts';
import { describeTarget, parseTarget, type Target } from '../transports/target.ts';
import { withoutValue, type FleetProblem } from './problems.ts';
import type { FleetRow } from './types.ts';

/** A row that is known to be valid. */
export interface CheckedRow {
  /** The target as it is shown, and as the journal knows it. */
  readonly device: string;
  readonly target: Target;
  readonly code: string;
  readonly setup: Setup;
}

function targetOf(device: string): Target {
  if (device.trim() === '') throw invalidInput('There is no device.', "Give its name, address or label's link.");
  const target = parseTarget(device);
  if (target.kind === 'name') checkDeviceName(target.name);
  return target;
}

function codeOf(given: string | undefined, target: Target | undefined): string {
  const linked = target?.kind === 'name' ? target.code : undefined;
  const code = given === undefined ? linked : normaliseSetupCode(given);
  if (code === undefined) {
    throw invalidInput('There is no setup code.', "Give it here, in a label's link, or for all rows in NUSKIT_CODE.");
  }
  if (linked === undefined || linked === code) return code;
  throw invalidInput("This is not the code in the label's link.", 'Keep the right one.');
}

/** Finds all that can be known without a radio. `numberOf` gives the number by which people know a row. */
export function checkRows(
  given: readonly FleetRow[],
  numberOf: (index: number) => number = (index) => index + 1,
): { rows: CheckedRow[]; problems: FleetProblem[] } {
  const rows: CheckedRow[] = [];
  const problems: FleetProblem[] = [];
  const firstRows = new Map<string, number>();

  given.forEach(({ device, code: typed, setup }, index) => {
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
    function once(column: string, value: string | undefined): void {
      if (!value) return;
      const first = firstRows.get(`${column} ${value}`);
      if (first === undefined) firstRows.set(`${column} ${value}`, row);
      else problems.push({ row, column, message: `Duplicate: row ${first} has the same ${column}. Change one.` });
    }

    const target = attempt('device', () => targetOf(device));
    const code = attempt('code', () => codeOf(typed, target));
    const faults = setupProblems(setup);
    for (const fault of faults) {
      const column = fault.field.replace(/^(enterprise|ipv4)\.|\.\d+$/g, '');
      problems.push({ row, column, message: withoutValue(fault) });
    }
    if (faults.length === 0) attempt('ssid', () => checkSetup(setup));

    once('device', target && describeTarget(target).replace(/^spp:\/\//, ''));
    once('hostname', setup.hostname?.toLowerCase());
    once('address', setup.ipv4?.address.replace(/\/.*/s, ''));
    if (target && code) rows.push({ device: describeTarget(target), target, code, setup });
  });
  return { rows, problems };
}
