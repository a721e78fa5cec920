import { hasCode } from '@nuskit/protocol';
import { outcomeUnknown, parseRequestId, type Requests, type Send } from './requests.ts';

interface Call {
  readonly name: string;
  readonly input: unknown;
  readonly requestId: string;
  readonly signal: AbortSignal | undefined;
}

/** Runs a custom method. The request is never sent twice, since an agent that has restarted would run it again. */
export async function callMethod(requests: Requests, { name, input, requestId, signal }: Call): Promise<unknown> {
  const id = parseRequestId(requestId);
  const collect = (send: Send): Promise<{ result?: unknown }> =>
    send('call.outcome', { requestId: id }, { cancel: signal });
  const start = (send: Send): Promise<{ result?: unknown }> =>
    send('call', { requestId: id, name, input }, { cancel: signal }).catch((error: unknown) => {
      // An older agent refuses every id that it has had, and does not compare the calls.
      if (hasCode(error, 'request-conflict') && !error.details?.differs) return collect(send);
      throw error;
    });
  const { result } = await requests.consequential({
    start,
    collect,
    signal,
    unknown: (why) => outcomeUnknown(why, { requestId }),
    // An older agent replies `cancelled` at once, while the method may run on to its end.
    isInconclusive: (error) => hasCode(error, 'cancelled') && signal?.aborted === true && !error.details?.stopped,
  });
  return result ?? null;
}
