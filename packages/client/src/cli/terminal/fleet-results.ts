import { table } from '@nuskit/command';
import { adviceOf } from '../../fleet/report.ts';
import { possiblyDoneBy } from '../../fleet/run/row-results.ts';
import type { FleetResult } from '../../fleet/types.ts';
import { stepSummary } from './describe.ts';

const MAX_NAMES = 5;

export function statusCell({ status, skipped }: FleetResult): string {
  return skipped ? 'done earlier' : status.replace('-', ' ');
}

export function detailCell({ status, error, addresses }: FleetResult): string {
  return status === 'failed' ? (error?.code ?? '') : addresses.join(' ');
}

/** Such as "7 of 10 done, 2 failed, 1 not found." */
export function tally(results: readonly FleetResult[]): string {
  const count = (wanted: string): number => results.filter(({ status }) => status === wanted).length;
  const others = ['failed', 'not-found', 'unknown', 'not-tried']
    .filter((status) => count(status) > 0)
    .map((status) => `, ${count(status)} ${status.replace('-', ' ')}`);
  return `${count('done')} of ${results.length} done${others.join('')}.`;
}

/** What to do about the rows that are not done, if there are any. */
export function nextStep(results: readonly FleetResult[]): string | undefined {
  const errors = results.flatMap(({ error }) => error ?? []);
  const held = errors.filter(possiblyDoneBy).length;
  if (held === 0) return errors.length > 0 ? 'Run the same command again for the rest.' : undefined;
  const others = held < errors.length ? ' Run the same command again for the others.' : '';
  return `A row with a step that is possibly done waits for --repeat-steps.${others}`;
}

/** Each thing to know or to do, once, with the devices that it concerns. */
export function adviceLines(advised: readonly (readonly [device: string, advice: readonly string[]])[]): string[] {
  const concerned = new Map<string, string[]>();
  for (const [device, all] of advised) {
    for (const advice of all) {
      const devices = concerned.get(advice) ?? [];
      devices.push(device);
      concerned.set(advice, devices);
    }
  }
  return Array.from(concerned, ([advice, devices]) => {
    const more = devices.length > MAX_NAMES ? ` and ${devices.length - MAX_NAMES} more` : '';
    return `${devices.slice(0, MAX_NAMES).join(', ')}${more}: ${advice}`;
  });
}

export function resultLines(results: readonly FleetResult[]): string[] {
  const rows = results.map((result) => [
    result.device,
    statusCell(result),
    result.hostname ?? '',
    result.seconds > 0 || result.attempts > 0 ? `${result.seconds.toFixed(1)} s` : '',
    detailCell(result),
    result.macAddress ?? '',
    result.login?.command ?? result.login?.user ?? '',
    result.description ?? '',
  ]);
  const optional = ['WI-FI MAC', 'LOGIN', 'DESCRIPTION'].map((name, at) =>
    rows.some((row) => row[5 + at]) ? name : '',
  );
  const advice = adviceLines(results.map((result) => [result.device, adviceOf(result)]));
  const steps = results.flatMap(({ device, steps: own }) => own.map((step) => [device, stepSummary(step)]));
  return [
    ...table([['DEVICE', 'STATUS', 'HOSTNAME', 'TIME', 'ADDRESSES OR ERROR', ...optional], ...rows]),
    ...(steps.length > 0 ? ['', ...table([['DEVICE', 'STEP'], ...steps])] : []),
    ...(advice.length > 0 ? ['', ...advice] : []),
    '',
    `${tally(results)} ${nextStep(results) ?? ''}`.trim(),
  ];
}
