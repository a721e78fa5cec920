import { table } from '@nuskit/command';
import { formatSetupCode, withoutLocalSuffix } from '@nuskit/protocol';
import type { CheckedRow } from '../../fleet/check-rows.ts';
import { entryOf, stepsInDoubt, type JournalState } from '../../fleet/journal/journal.ts';
import { networkOf } from '../../fleet/run/row-results.ts';
import { nameCell } from './describe.ts';
import { byPath, MASK, shownSetup } from './shown-setup.ts';

/** What a dry run prints. */
export function describePlan(
  rows: readonly CheckedRow[],
  journal: JournalState,
  { showSecrets = false, repeatSteps = false },
): { devices: object[]; lines: string[] } {
  const devices = rows.map((row) => {
    const { ssid, password = null, hostname = null, ...rest } = row.setup;
    const others = byPath(shownSetup(rest, showSecrets)).filter(([path]) => !path.endsWith('.ssidHex'));
    const isHeld = !repeatSteps && stepsInDoubt(row, journal) !== undefined;
    return {
      device: row.device,
      ...(row.description !== undefined && { description: row.description }),
      status: entryOf(row, journal)?.state === 'done' ? 'done' : isHeld ? 'held' : 'planned',
      ...networkOf(row.setup),
      hostname: hostname && withoutLocalSuffix(hostname),
      hasPassword: password !== null,
      ...(showSecrets && { password, code: formatSetupCode(row.code) }),
      settings: Object.fromEntries(others),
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
  return { devices, lines: [...table([headings, ...cells]), '', summary] };
}
