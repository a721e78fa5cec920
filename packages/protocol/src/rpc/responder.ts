import * as v from 'valibot';
import type { Channel } from '../channel/channel.ts';
import { NuskitError, protocolError, toNuskitError } from '../primitives/errors.ts';
import { encodeCbor } from '../messages/cbor.ts';
import { METHODS, type MethodName, type ParamsOf, type Progress, type ResultOf } from './methods.ts';
import { quoted } from '../primitives/printable.ts';
import { TaskQueue } from '../primitives/task-queue.ts';
import { decodeEnvelope, describeIssue, isStreamFrame, replyProblem, shortened } from './envelope.ts';

const MAX_OPEN_REQUESTS = 32;

export interface RequestContext {
  /** Aborts when the client cancels. A lost link does not: the device finishes by itself. */
  readonly signal: AbortSignal;
  readonly report: (progress: Progress) => void;
}

export type Handlers = {
  readonly [Name in MethodName]: (params: ParamsOf<Name>, context: RequestContext) => Promise<ResultOf<Name>>;
};

export interface ResponderEvents {
  /** The number of requests being worked on has changed. */
  readonly onLoad: (openRequests: number) => void;
  readonly onBug: (error: NuskitError) => void;
}

/** Answers the requests that arrive on `channel`. Handlers start in the order of arrival. */
export function respond(channel: Channel, handlers: Handlers, { onLoad, onBug }: ResponderEvents): void {
  const open = new Map<number, AbortController>();
  const replies = new TaskQueue();

  async function answer(id: number, method: string, params: unknown): Promise<void> {
    const controller = new AbortController();
    open.set(id, controller);
    onLoad(open.size);
    const report = (progress: Progress): void => {
      if (replyProblem({ progress })) return;
      const message = encodeCbor({ id, progress });
      if (message.length <= channel.maxMessageSize) void channel.send(message);
    };
    let reply: Uint8Array;
    try {
      const result = await dispatch(handlers, method, params, { signal: controller.signal, report });
      reply = encodeCbor({ id, result });
      if (reply.length > channel.maxMessageSize) throw resultTooLong(reply.length, channel.maxMessageSize);
    } catch (thrown) {
      const error = toNuskitError(thrown);
      if (error.code === 'internal') onBug(error);
      const failure = error.toJSON();
      reply = encodeCbor({ id, error: replyProblem({ error: failure }) ? shortened(error) : failure });
      if (reply.length > channel.maxMessageSize) reply = encodeCbor({ id, error: shortened(error) });
    }
    // A request counts as open until there is room for its reply, which bounds the queue to a peer that does not read.
    // Replies go one at a time, or later ones would keep the queue full, and a request open that the client has closed.
    await replies.run(() => channel.send(reply));
    open.delete(id);
    onLoad(open.size);
  }

  const fail = (error: unknown): void => channel.abort(toNuskitError(error));
  channel.messages.subscribe((bytes) => {
    if (isStreamFrame(bytes)) return;
    try {
      const { id, method, params, cancel } = decodeEnvelope(bytes);
      if (cancel) open.get(id)?.abort();
      if (method === undefined) return;
      if (open.has(id) || open.size >= MAX_OPEN_REQUESTS) {
        throw protocolError(`The client reused an id, or has over ${MAX_OPEN_REQUESTS} requests open.`);
      }
      answer(id, method, params).catch(fail);
    } catch (error) {
      fail(error);
    }
  });
}

function resultTooLong(size: number, limit: number): NuskitError {
  const message = `The request succeeded, but its result takes ${size} bytes, and the client has room for ${limit}.`;
  return new NuskitError('outcome-unknown', message, 'To see the result, use a client with a larger buffer.', {
    details: { size },
  });
}

function dispatch(handlers: Handlers, method: string, params: unknown, context: RequestContext): Promise<unknown> {
  if (!Object.hasOwn(METHODS, method)) {
    const message = `The device does not know the method ${quoted(method.slice(0, 64))}.`;
    throw new NuskitError('unknown-method', message, 'Update nuskit on the device.');
  }
  const name = method as MethodName;
  const parsed = v.safeParse(METHODS[name].params, params ?? {});
  if (!parsed.success) {
    const message = `The device refused the request: ${describeIssue(parsed.issues)}.`;
    throw new NuskitError('invalid-request', message, 'If the device has an older nuskit, update it.');
  }
  return handlers[name](parsed.output as never, context);
}
