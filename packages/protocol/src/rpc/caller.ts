import * as v from 'valibot';
import type { Channel } from '../channel/channel.ts';
import { invalidInput, linkLost, NuskitError, protocolError, toNuskitError } from '../primitives/errors.ts';
import { encodeCbor } from '../messages/cbor.ts';
import { METHODS, type MethodName, type ParamsOf, type Progress, type ResultOf } from './methods.ts';
import { onAbort, throwIfAborted } from '../primitives/abort.ts';
import { decodeEnvelope, describeIssue, isStreamFrame, type Envelope } from './envelope.ts';

/** Half of what a device allows, since it may still count a request whose reply has arrived. */
const MAX_SENT_REQUESTS = 16;

export interface RequestOptions {
  /** Withdraws the request while it waits for its turn. It has no effect once the request has been sent. */
  withdraw?: AbortSignal;
  /** As `withdraw`, and later asks the device to stop. The request then ends with the reply, which says whether it did. */
  cancel?: AbortSignal;
  /** From this moment on, the device may act on the request. */
  onSent?: () => void;
  onProgress?: (progress: Progress) => void;
}

interface OpenRequest {
  readonly send: () => void;
  readonly onMessage: (message: Envelope) => void;
  readonly onLost: (fault: Error) => void;
}

/** Thrown in place of a reply when the session ended first, so the device may have acted if the request was sent. */
export class SessionLost extends Error {
  readonly fault: NuskitError;

  constructor(fault: NuskitError) {
    super(fault.message);
    this.fault = fault;
  }
}

/** Sends requests over a channel, and matches the replies to them. Requests wait their turn, in the order given. */
export class Caller {
  readonly #channel: Channel;
  readonly #sent = new Map<number, OpenRequest>();
  readonly #waiting = new Map<number, OpenRequest>();
  readonly #lost: Promise<SessionLost>;
  #nextId = 0;

  constructor(channel: Channel) {
    this.#channel = channel;
    channel.messages.subscribe((bytes) => {
      if (isStreamFrame(bytes)) return;
      try {
        const message = decodeEnvelope(bytes);
        this.#sent.get(message.id)?.onMessage(message);
      } catch (error) {
        channel.abort(toNuskitError(error));
      }
    });
    this.#lost = channel.closed.then((fault) => new SessionLost(fault ?? linkLost('The device ended the session.')));
    void this.#lost.then((fault) => {
      for (const { onLost } of [...this.#sent.values(), ...this.#waiting.values()]) onLost(fault);
    });
  }

  /** Throws the device's error, or `SessionLost`. */
  async request<Name extends MethodName>(
    method: Name,
    params: ParamsOf<Name>,
    { cancel, withdraw = cancel, onSent, onProgress }: RequestOptions = {},
  ): Promise<ResultOf<Name>> {
    throwIfAborted(withdraw);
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
    const watches: (() => void)[] = [];
    try {
      const reply = await new Promise<Envelope>((resolve, reject) => {
        const send = (): void => {
          void this.#channel.send(request);
          onSent?.();
          watches.push(onAbort(cancel, () => void this.#channel.send(encodeCbor({ id, cancel: true }))));
        };
        const onMessage = (message: Envelope): void => {
          if (message.error || message.result !== undefined) resolve(message);
          else if (message.progress) onProgress?.(message.progress);
        };
        this.#waiting.set(id, { send, onMessage, onLost: reject });
        watches.push(onAbort(withdraw, (error) => this.#waiting.delete(id) && reject(error)));
        this.#sendWaiting();
      });
      if (reply.error) throw NuskitError.from(reply.error);
      const parsed = v.safeParse(METHODS[method].result, reply.result);
      if (parsed.success) return parsed.output;
      this.#channel.abort(protocolError(`The reply to ${method} was refused: ${describeIssue(parsed.issues)}.`));
      throw await this.#lost;
    } finally {
      for (const stopWatching of watches) stopWatching();
      this.#sent.delete(id);
      this.#waiting.delete(id);
      this.#sendWaiting();
    }
  }

  #sendWaiting(): void {
    for (const [id, request] of this.#waiting) {
      if (this.#sent.size >= MAX_SENT_REQUESTS || !this.#channel.isOpen) return;
      this.#waiting.delete(id);
      this.#sent.set(id, request);
      request.send();
    }
  }
}
