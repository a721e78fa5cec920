import { systemClock } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { Check } from '../backends/checks/check.ts';
import { checkOf } from '../backends/checks/reach.ts';
import type { Log } from '../host/log.ts';
import { GRACE_MS } from './availability.ts';
import { checkedOnline } from './checked-online.ts';
import type { AgentOptions } from './options.ts';

/** The image's `checks`. They run for a diagnosis, and by themselves only while `online` has a subscriber. */
export function openChecks(
  { checks: addresses = [], graceMs = GRACE_MS }: Pick<AgentOptions, 'checks' | 'graceMs'>,
  link: Observable<boolean>,
  log: Log,
): { checks?: Check[]; online?: Observable<boolean> } {
  const checks = addresses.map((address) => checkOf(address));
  return { checks, online: checkedOnline({ link, checks, graceMs, clock: systemClock, log }) };
}
