import type { Chain, CommandWriter } from './chain.ts';

/** Signed requests and tickets commonly allow five minutes. */
const TOLERANCE_MS = 300_000;
const UNITS = [
  ['days', 86_400_000],
  ['hours', 3_600_000],
] as const;

/** `aheadMs` is how far the device's clock is ahead of the client's. It does not depend on the network. */
export function judgeClock(chain: Chain, aheadMs: number | undefined, command: CommandWriter): void {
  if (aheadMs === undefined) return chain.skip('clock', 'The client sent no time to compare it with.');
  const gap = Math.abs(aheadMs);
  if (gap <= TOLERANCE_MS) return chain.ok('clock', 'It agrees with yours.');
  const [unit, ms] = UNITS.find(([, size]) => gap >= 2 * size) ?? ['minutes', 60_000];
  chain.fail('clock', {
    code: 'wrong-clock',
    message: `The device's clock is ${Math.round(gap / ms)} ${unit} ${aheadMs > 0 ? 'ahead of' : 'behind'} yours, so certificates and logins can fail.`,
    hint: `If yours is right, run ${command('provision', '--no-wifi --set-clock')}. Check that the network lets NTP through.`,
  });
}
