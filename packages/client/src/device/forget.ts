import { GOING_OFFLINE, hasCode, sameBytes, toHex, type ResultOf } from '@nuskit/protocol';
import type { ForgetOptions } from './device.ts';
import type { Requests, Send } from './requests.ts';
import { statusOf } from './results.ts';

/** Removes the saved networks with this SSID, and gives how many there were, also if the first reply is lost. */
export async function forget(requests: Requests, ssid: Uint8Array, options: ForgetOptions): Promise<number> {
  const { signal, onWarning } = options;
  const countIn = ({ networks }: ResultOf<'saved'>): number =>
    networks.filter((network) => sameBytes(network.ssid, ssid)).length;
  const [savedBefore, status] = await Promise.all([
    requests.repeatable('saved', {}, signal).then(countIn, (error: unknown) => {
      // A small device may have `forget` without `saved`.
      if (hasCode(error, 'unknown-method')) return 0;
      throw error;
    }),
    onWarning && requests.repeatable('status', {}, signal),
  ]);

  async function collect(send: Send): Promise<ResultOf<'forget'>> {
    // Not `cancel`: the device's `cancelled` would speak only of this second request.
    const again = await send('forget', { ssid }, { withdraw: signal });
    if (again.removed > 0 || savedBefore === 0) return again;
    return { removed: Math.max(0, savedBefore - countIn(await send('saved', {}, {}))) };
  }
  const start = (send: Send): Promise<ResultOf<'forget'>> => send('forget', { ssid }, { cancel: signal });
  const { removed, warnings = [] } = await requests.consequential({ start, collect, signal });

  // An older agent does not warn, and a newer one's warning may have been lost with the first reply.
  const wasOnIt = status !== undefined && statusOf(status).wifi.ssidHex === toHex(ssid);
  if (warnings.length === 0 && wasOnIt && removed > 0) warnings.push(GOING_OFFLINE);
  for (const warning of warnings) onWarning?.(warning);
  return removed;
}
