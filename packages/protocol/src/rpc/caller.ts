import * as v from 'valibot';
import type { Channel } from '../channel/channel.ts';
import { invalidInput, linkLost, NuskitError, protocolError, toNuskitError } from '../primitives/errors.ts';
import { encodeCbor } from '../messages/cbor.ts';
import { METHODS, type MethodName, type ParamsOf, type Progress, type ResultOf } from './methods.ts';
import { onAbort, throwIfAborted } from '../primitives/abort.ts';
import { decodeEnvelope, describeIssue, type Envelope } from './envelope.ts';

export interface RequestOptions {
  /** Asks the device to stop. The request still ends with the device's reply, which says whether it did. */
  cancel?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Thrown in place of a reply when the session ended first, so the device may or may not have acted. */
export class SessionLost extends Error {
  readonly fault: NuskitError;

  constructor(fault: NuskitError) {
    super(fault.message);
    this.fault = fault;
  }
}

/** Sends requests over a channel, and matches the replies to them. */
export class Caller {
  readonly #channel: Channel;
  readonly #pending = new Map<number, { onMessage: (message: Envelope) => void; onLost: (fault: Error) => void }>();
  readonly #lost: Promise<SessionLost>;
  #nextId = 0;

  constructor(channel: Channel) {
    this.#channel = channel;
    channel.messages.subscribe((bytes) => {
      try {
        const message = decodeEnvelope(bytes);
        this.#pending.get(message.id)?.onMessage(message);
      } catch (error) {
        channel.abort(toNuskitError(error));
      }
    });
    this.#lost = channel.closed.then((fault) => new SessionLost(fault ?? linkLost('The device ended the session.')));
    void this.#lost.then((fault) => {
      for (const { onLost } of this.#pending.values()) onLost(fault);
    });
  }

  /** Throws the device's error, or `SessionLost`. */
  async request<Name extends MethodName>(
    method: Name,
    params: ParamsOf<Name>,
    { cancel, onProgress }: RequestOptions = {},
  ): Promise<ResultOf<Name>> {
    throwIfAborted(cancel);
    if (!this.#channel.isOpen) throw await this.#lost;
    const id = this.#nextId++;
    const request = encodeCbor({ id, method, params });
    const limit = this.#channel.maxMessageSize;
    if (request.length > limit) {
      throw invalidInput(
        `The request would take ${request.length} bytes, and this device has room for ${limit}.`,
        'Nothing was sent. Send fewer settings at once, such as the network first and the SSH keys afterwards.',
      );
    }
    void this.#channel.send(request);
    const stopWatching = onAbort(cancel, () => void this.#channel.send(encodeCbor({ id, cancel: true })));
    try {
      const reply = await new Promise<Envelope>((resolve, onLost) => {
        const onMessage = (message: Envelope): void => {
          if (message.error || message.result !== undefined) resolve(message);
          else if (message.progress) onProgress?.(message.progress);
        };
        this.#pending.set(id, { onMessage, onLost });
      });
      if (reply.error) throw NuskitError.from(reply.error);
      const parsed = v.safeParse(METHODS[method].result, reply.result);
      if (parsed.success) return parsed.output;
      this.#channel.abort(protocolError(`The reply to ${method} was refused: ${describeIssue(parsed.issues)}.`));
      throw await this.#lost;
    } finally {
      stopWatching();
      this.#pending.delete(id);
    }
  }
}
