import {
  abortable,
  hasCode,
  invalidInput,
  isRecord,
  kindOf,
  NuskitError,
  onAbort,
  SessionLost,
  STREAM_TOKEN_SIZE,
  throwIfAborted,
  toNuskitError,
} from '@nuskit/protocol';
import {
  MAX_OPEN_STREAMS,
  Multiplexer,
  parseStreamResult,
  STREAM_IDLE_MS,
  StreamEnd,
  tooManyStreams,
  unknownStreamKind,
  type Attachment,
  type SessionStream,
  type StreamKind,
  type StreamParams,
  type StreamResult,
} from '@nuskit/protocol/streams';
import { DEVICE_PARTS, type DeviceParts } from './connected-device.ts';
import type { Abortable, Device } from './device.ts';
import { MAX_SESSIONS } from './requests.ts';

const STREAM_NUMBERS = 256;
/** It is the device that ends an idle stream. This bounds the wait for a device that does not. */
const SILENT_DEVICE_MS = STREAM_IDLE_MS + 60_000;

/** For each device, the numbers that no stream has. The longest unused is first, so no late frame meets a new stream. */
const freeNumbers = new WeakMap<DeviceParts, number[]>();

export interface Opened<Kind extends StreamKind> {
  readonly stream: SessionStream;
  readonly result: StreamResult<Kind>;
}

/** Opens a stream, which goes on by itself after a lost link. `signal` stops the opening, and later aborts the stream. */
export async function openStream<Kind extends StreamKind>(
  device: Device,
  kind: Kind,
  params: StreamParams<Kind>,
  { signal }: Abortable = {},
): Promise<Opened<Kind>> {
  const parts = partsOf(device);
  throwIfAborted(signal);
  const free = freeNumbers.get(parts) ?? Array.from({ length: STREAM_NUMBERS }, (_, number) => number);
  freeNumbers.set(parts, free);
  const number = STREAM_NUMBERS - free.length < MAX_OPEN_STREAMS ? free.shift() : undefined;
  if (number === undefined) throw tooManyStreams();
  const closing = new AbortController();
  const place = { ...parts, number, token: parts.random(STREAM_TOKEN_SIZE), closed: closing.signal };

  async function open(): Promise<Opened<Kind>> {
    const { stream, result } = await requestStream(place, kind, params, signal).catch((error: unknown) => {
      free.push(place.number);
      throw hasCode(error, 'unknown-method') ? unknownStreamKind(kind) : error;
    });
    const stopWatching = onAbort(signal, (error) => stream.abort(error));
    void stream.closed.then(() => {
      stopWatching();
      closing.abort();
      free.push(place.number);
    });
    try {
      return { stream, result: parseStreamResult(kind, result) };
    } catch (error) {
      stream.abort(toNuskitError(error));
      throw error;
    }
  }
  return abortable(open(), signal);
}

export function partsOf(device: unknown): DeviceParts {
  const parts = isRecord(device) ? (device as { [DEVICE_PARTS]?: DeviceParts })[DEVICE_PARTS] : undefined;
  if (parts) return parts;
  throw invalidInput(`The first argument is ${kindOf(device)}, and no connected device.`, 'Pass what `connect` gave.');
}

/** How one stream is known to the device: by its token for good, and by its number within a session. */
interface Place extends DeviceParts {
  readonly token: Uint8Array;
  readonly number: number;
  /** Aborts when the stream has closed, which then needs no reconnection. */
  readonly closed: AbortSignal;
}

async function requestStream(
  place: Place,
  kind: string,
  params: unknown,
  signal: AbortSignal | undefined,
): Promise<{ stream: StreamEnd; result: unknown }> {
  const { connection, requests, clock, token, number } = place;
  for (let sessions = 1; ; sessions++) {
    const session = await connection.session(signal);
    // Nobody has read from the stream of an attempt that failed, so the next attempt starts from nothing too.
    const stream = new StreamEnd(clock, SILENT_DEVICE_MS);
    // The device's first frames may come before its reply. Ours wait for it, since a frame ends an old agent's session.
    const attachment = Multiplexer.of(session.channel).attach(number, stream);
    try {
      const request = { token, number, kind, params };
      const { result } = await requests.send(session, 'stream.open', request, { cancel: signal });
      attachment.start(0);
      void attachment.lost.then(() => resume(place, stream));
      return { stream, result };
    } catch (error) {
      attachment.detach();
      stream.fail(toNuskitError(error));
      if (!(error instanceof SessionLost)) throw error;
      if (sessions === MAX_SESSIONS) throw error.fault;
    }
  }
}

/** Gives the stream a place in a new session, or else fails it. */
async function resume(place: Place, stream: StreamEnd): Promise<void> {
  const { connection, requests, token, number, closed } = place;
  for (let sessions = 1; stream.isOpen; sessions++) {
    let attachment: Attachment | undefined;
    try {
      const session = await connection.session(closed);
      attachment = Multiplexer.of(session.channel).attach(number, stream);
      const { received } = await requests.send(session, 'stream.resume', { token, number, received: stream.received });
      attachment.start(received);
      void attachment.lost.then(() => resume(place, stream));
      return;
    } catch (error) {
      attachment?.detach();
      if (hasCode(error, 'wrong-code')) stream.fail(codeReplaced());
      else if (!(error instanceof SessionLost)) stream.fail(toNuskitError(error));
      else if (sessions === MAX_SESSIONS) stream.fail(error.fault);
    }
  }
}

function codeReplaced(): NuskitError {
  const message = "The stream could not go on, because the device's setup code has been replaced.";
  return new NuskitError('wrong-code', message, 'Connect with the new code.');
}
