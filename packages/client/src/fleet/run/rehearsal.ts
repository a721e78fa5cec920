import { invalidInput, messageOf, NuskitError } from '@nuskit/protocol';
import { parseTarget } from '../../transports/target.ts';
import { connectUdp } from '../../transports/udp.ts';
import type { FleetOptions } from '../types.ts';
import type { Lane } from './lanes.ts';

const MAX_NAME_LENGTH = 29;

/** A rehearsal keeps its progress apart, so it can never mark a real device as done. */
export function rehearsalJournal(journal: string): string {
  return `${journal}.rehearsal`;
}

/** Starts a simulated agent for each attempt, in place of looking for the row's device. */
export function rehearsalLane(rehearse: NonNullable<FleetOptions['rehearse']>): Lane {
  return {
    limit: Infinity,
    running: 0,
    ready: new Set(),
    async attempt(job) {
      const { target, device, code, given } = job.row;
      const name = target.kind === 'name' ? target.name : device.replace(/\W+/g, '-').slice(-MAX_NAME_LENGTH);
      const agent = await (async () => rehearse({ name, code }, given))().catch((error: unknown) => {
        const hint = error instanceof NuskitError ? error.hint : 'Correct `rehearse`.';
        throw invalidInput(`The simulated device did not start: ${messageOf(error)}`, hint);
      });
      try {
        const udp = agent.addresses.filter((address) => address.startsWith('udp:')).map(parseTarget)[0];
        if (udp?.kind !== 'udp') {
          throw invalidInput('The simulated device does not listen on UDP.', "Give it listen: ['udp://127.0.0.1:0'].");
        }
        await job.attempt(() => connectUdp(udp.address));
      } finally {
        await agent.close();
      }
    },
  };
}
