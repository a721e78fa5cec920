import { table, type Invocation } from '@nuskit/command';
import { invalidInput, NUS } from '@nuskit/protocol';
import { IMPROV } from '@nuskit/protocol/improv';
import { filter } from 'rxjs';
import { openCentral, type Nearby } from '../../transports/central.ts';
import { listen, OUT_OF_RANGE_HINT } from '../../transports/discovery.ts';
import { nameCell, signalCell } from '../terminal/describe.ts';
import type { FollowOptions } from './follow.ts';

/** The services that a plain scan looks for, each with the word that results use for it. */
export const PROTOCOLS: Readonly<Record<string, string>> = { [NUS.service]: 'nus', [IMPROV.service]: 'improv' };

export interface ScanFlags extends FollowOptions {
  adapter?: string;
  name?: string;
  minRssi?: number;
  all?: boolean;
  service?: string[];
  manufacturer?: string;
  transport?: string;
  watch?: boolean;
  leaveRssi?: number;
  /** In seconds. */
  leaveAfter?: number;
}

export function protocolsOf(services: readonly string[]): string[] {
  return Object.entries(PROTOCOLS).flatMap(([uuid, word]) => (services.includes(uuid) ? word : []));
}

export function namePattern(text: string | undefined): RegExp | undefined {
  return text === undefined ? undefined : new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'iu');
}

export function nearbyCells({ name, address, signal }: Nearby): string[] {
  return [nameCell(name ?? '(no name)'), address, signalCell(signal)];
}

export async function scan(invocation: Invocation<ScanFlags>): Promise<void> {
  const { options, output, signal } = invocation;
  const { adapter, duration, minRssi = -Infinity, watch } = options;
  if (!watch && (options.leaveRssi ?? options.leaveAfter ?? options.jsonLines) !== undefined) {
    throw invalidInput('--leave-rssi, --leave-after and --json-lines are for --watch.', 'Add --watch.');
  }
  if ((watch ?? options.all ?? options.service ?? options.manufacturer ?? options.transport) !== undefined) {
    return (await import('./survey.ts')).survey(invocation);
  }

  const central = await openCentral({ adapter, signal });
  const offered = new Map<string, string[]>();
  const sightings = central.discover(Object.keys(PROTOCOLS)).pipe(
    filter(({ address, services, signal: dbm }) => {
      // A device may advertise its services in turns.
      offered.set(address, [...new Set([...(offered.get(address) ?? []), ...services])]);
      return (dbm ?? Infinity) >= minRssi;
    }),
  );
  const heard = await listen(sightings, { durationMs: duration && duration * 1000, signal }).finally(() =>
    central.close(),
  );
  const pattern = namePattern(options.name);
  const devices = heard
    .filter(({ name }) => pattern?.test(name ?? '') ?? true)
    .map(({ services: _, ...nearby }) => ({ ...nearby, protocols: protocolsOf(offered.get(nearby.address) ?? []) }));

  const rows = devices.map((device) => [...nearbyCells(device), device.protocols.join(', ')]);
  const lines = table([['NAME', 'ADDRESS', 'SIGNAL', 'SPEAKS'], ...rows]);
  if (devices.some(({ protocols }) => !protocols.includes('nus'))) {
    lines.push('A device that speaks only Improv needs `nuskit provision --improv`.');
  }
  const nothing = `No ${(pattern ?? options.minRssi) === undefined ? '' : 'such '}device is in range.`;
  output.result({ devices }, devices.length > 0 ? lines : [nothing, OUT_OF_RANGE_HINT]);
}
