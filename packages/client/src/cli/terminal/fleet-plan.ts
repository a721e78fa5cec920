import { table } from '@nuskit/command';
import { formatSetupCode, withoutLocalSuffix } from '@nuskit/protocol';
import type { Setup } from '../../device/setup.ts';
import type { CheckedRow } from '../../fleet/check-rows.ts';
import { keptNotes, stepRecordOf, withoutKeptSteps } from '../../fleet/journal/done-steps.ts';
import { entryOf, stepsInDoubt, type JournalState } from '../../fleet/journal/journal.ts';
import { heldForSteps, networkOf } from '../../fleet/run/row-results.ts';
import { nameCell } from './describe.ts';
import { adviceLines } from './fleet-results.ts';
import { byPath, MASK, shownSetup } from './shown-setup.ts';

interface RowPlan {
  readonly status: 'done' | 'held' | 'planned';
  readonly setup: Setup;
  readonly notes: string[];
}

/** What a run would do with a row, going by the journal. */
function planOf(row: CheckedRow, journal: JournalState, repeatSteps: boolean): RowPlan {
  if (entryOf(row, journal)?.state === 'done') return { status: 'done', setup: row.setup, notes: [] };
  const inDoubt = repeatSteps ? undefined : stepsInDoubt(row, journal);
  if (inDoubt) {
    const { message, hint } = heldForSteps(inDoubt);
    return { status: 'held', setup: row.setup, notes: [`${message} ${hint}`] };
  }
  const last = journal.entries.get(row.device);
  const record = stepRecordOf(row, last, journal.salt);
  const setup = withoutKeptSteps(record, row.setup);
  const methods = setup.steps?.map(({ method }) => method).join(', ');
  const notes = [
    last?.state === 'sending' && 'An earlier run sent a setup. Its outcome would be collected first.',
    last?.state === 'done' && 'The row has changed since it was done, so it would be sent again.',
    ...keptNotes(record),
    (last?.state === 'done' || record.kept) && methods && `These steps would run: ${methods}.`,
  ];
  return { status: 'planned', setup, notes: notes.filter((note) => typeof note === 'string') };
}

/** What a dry run prints. */
export function describePlan(
  rows: readonly CheckedRow[],
  journal: JournalState,
  { showSecrets = false, repeatSteps = false },
): { devices: object[]; lines: string[] } {
  const devices = rows.map((row) => {
    const { status, setup, notes } = planOf(row, journal, repeatSteps);
    const { ssid, password = null, hostname = null, ...rest } = setup;
    const others = byPath(shownSetup(rest, showSecrets)).filter(([path]) => !path.endsWith('.ssidHex'));
    return {
      device: row.device,
      ...(row.description !== undefined && { description: row.description }),
      status,
      ...networkOf(row.setup),
      hostname: hostname && withoutLocalSuffix(hostname),
      hasPassword: password !== null,
      ...(showSecrets && { password, code: formatSetupCode(row.code) }),
      settings: Object.fromEntries(others),
      ...(notes.length > 0 && { notes }),
    };
  });
  const cells = devices.map(
    ({ device, description, status, ssid, hostname, hasPassword, password, code, settings }) => [
      description === undefined ? nameCell(device) : `${device} (${description})`,
      status,
      code ?? MASK,
      nameCell(ssid ?? ''),
      hasPassword ? nameCell(password ?? MASK) : '(none)',
      hostname ?? '',
      Object.entries(settings)
        .map(([path, value]) => `${path}=${String(value)}`)
        .join(' '),
    ],
  );
  const planned = devices.filter(({ status }) => status === 'planned').length;
  const headings = [
    'DEVICE',
    'STATUS',
    'CODE',
    'SSID',
    'PASSWORD',
    'HOSTNAME',
    cells.some((row) => row[6]) ? 'OTHER' : '',
  ];
  const summary = `${planned} of ${devices.length} would be set up. This was a dry run: nothing was sent.`;
  const advice = adviceLines(devices.map(({ device, notes = [] }) => [device, notes]));
  return {
    devices,
    lines: [...table([headings, ...cells]), ...(advice.length > 0 ? ['', ...advice] : []), '', summary],
  };
}
