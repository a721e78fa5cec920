import { sha256 } from '@noble/hashes/sha2.js';
import {
  asBytes,
  abortable,
  hasCode,
  invalidInput,
  isRecord,
  kindOf,
  SessionLost,
  throwIfAborted,
  toHex,
  toNuskitError,
} from '@nuskit/protocol';
import type { DeviceConnection, LiveSession } from './connection.ts';
import { MAX_SESSIONS, outcomeUnknown, type Requests } from './requests.ts';

const CHUNKS_IN_FLIGHT = 3;
const OPENING_PACKETS = 128;
/** `push.end` joins the queue when this little data is left in it, so that it costs no round trip of its own. */
const CLOSING_PACKETS = 32;
/** The most that a `push.data` request takes besides its data. */
const CHUNK_ENVELOPE_BYTES = 64;
const HASHING_CHUNK_BYTES = 64 * 1024;

/** A file that can be read a part at a time, so that it is never all in memory. */
export interface FileSource {
  readonly size: number;
  /** Gives exactly `length` bytes. They need only last until the next call. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** A file that has arrived whole. */
export interface Pushed {
  /** Where it is on the device. */
  readonly path: string;
  readonly size: number;
  readonly sha256: string;
}

interface Push {
  readonly name: string;
  readonly source: FileSource;
  readonly requestId: Uint8Array;
  /** The file is for a change to come, so nothing is put in place. */
  readonly staged?: true;
  readonly signal: AbortSignal | undefined;
  /** Told how many bytes the device has written. */
  readonly onWritten: (bytes: number) => void;
}

/** Takes bytes in any of their containers. Text is refused, since it could be the content or a path. */
export function sourceOf(content: unknown): FileSource {
  const bytes = Array.isArray(content) ? undefined : asBytes(content);
  if (bytes) {
    return { size: bytes.length, read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)) };
  }
  if (content instanceof Blob) {
    const read = async (offset: number, length: number): Promise<Uint8Array> =>
      new Uint8Array(await content.slice(offset, offset + length).arrayBuffer());
    return { size: content.size, read };
  }
  const isSource = isRecord(content) && typeof content.read === 'function' && Number.isSafeInteger(content.size);
  if (isSource && Number(content.size) >= 0) return content as unknown as FileSource;
  throw invalidInput(
    `The file's content must be bytes or a FileSource, and is ${kindOf(content)}.`,
    'For text, pass new TextEncoder().encode(text). For a path, pass await openFileSource(path).',
  );
}

/**
 * Sends a file. After a lost link it goes on from what the device already has. Only `push.end` puts the file in place,
 * so an abort stops the push until that request has been sent, and is ignored afterwards.
 */
export async function pushFile(connection: DeviceConnection, requests: Requests, push: Push): Promise<Pushed> {
  const { name, source, requestId, staged, onWritten } = push;
  const { size } = source;
  const digest = await hashOf(push);
  let written = 0;
  let setbacks = 0;
  /** `isInDoubt`: the reply to a `push.end` was lost, so the file may be in place. */
  const ending = { isSent: false, isInDoubt: false };

  async function sendRest(session: LiveSession, signal: AbortSignal | undefined): Promise<string> {
    const { maxPacketSize } = session.link;
    // Long enough that its overhead is under 1%, and short enough that a slow link shows progress and loses little.
    const usualBytes = maxPacketSize < 128 ? 8 * 1024 : 32 * 1024;
    const chunkBytes = Math.min(usualBytes, session.channel.maxMessageSize - CHUNK_ENVELOPE_BYTES);
    const inFlight: Promise<unknown>[] = [];
    let offset = 0;

    function advance(bytes: number): void {
      if (bytes <= written || signal?.aborted) return;
      setbacks = 0;
      onWritten((written = bytes));
    }

    function sendChunk(data: Uint8Array): void {
      const end = offset + data.length;
      const sent = requests.send(session, 'push.data', { offset, data }, { withdraw: signal }).then(() => advance(end));
      // The first failure is thrown below. Those after it only follow from it.
      sent.catch(() => undefined);
      inFlight.push(sent);
      offset = end;
    }

    // The start of the file keeps the link busy until the device has said where to go on from.
    const openingBytes =
      written > 0 || ending.isInDoubt ? 0 : Math.min(OPENING_PACKETS * maxPacketSize, chunkBytes, size);
    const opening = await abortable(readExactly(source, 0, openingBytes), signal);
    const file = { name, size, sha256: digest, staged, requestId: ending.isInDoubt ? requestId : undefined };
    const begun = requests.send(session, 'push.begin', file, { withdraw: signal });
    if (opening.length > 0) sendChunk(opening);
    const { offset: present, path } = await abortable(begun, signal);
    if (path !== undefined) return path;
    written = Math.min(written, present);
    advance(present);
    offset = Math.max(offset, present);

    while (offset < size) {
      sendChunk(await abortable(readExactly(source, offset, Math.min(chunkBytes, size - offset)), signal));
      if (inFlight.length === CHUNKS_IN_FLIGHT && offset < size)
        await abortable(Promise.all(inFlight.splice(0, 1)), signal);
    }
    // Behind a long queue, `push.end` would make it too late to stop long before the file has arrived.
    await abortable(session.channel.whenQueueBelow(CLOSING_PACKETS * maxPacketSize), signal);
    const onSent = (): void => void (ending.isSent = true);
    const ended = requests.send(session, 'push.end', { requestId }, { withdraw: signal, onSent });
    // Data that failed says why `push.end` fails.
    ended.catch(() => undefined);
    await Promise.all(inFlight);
    return (await ended).path;
  }

  for (let wasCorrupt = false; ;) {
    const signal = ending.isInDoubt ? undefined : push.signal;
    try {
      return { path: await sendRest(await connection.session(signal), signal), size, sha256: toHex(digest) };
    } catch (error) {
      const isLost = error instanceof SessionLost;
      ending.isInDoubt ||= isLost && ending.isSent && !staged;
      ending.isSent = false;
      // A power cut can damage the part that was resumed from. The device has dropped it, so once more starts afresh.
      if (hasCode(error, 'file-corrupt') && !wasCorrupt) wasCorrupt = true;
      else if (!isLost || ++setbacks === MAX_SESSIONS) {
        const fault = isLost ? error.fault : error;
        const hint = 'The device has either the old file or the whole new one. Push it again to be sure.';
        throw ending.isInDoubt ? outcomeUnknown(toNuskitError(fault), { hint }) : fault;
      }
    }
  }
}

async function hashOf({ source, signal }: Push): Promise<Uint8Array> {
  const hash = sha256.create();
  for (let offset = 0; offset < source.size; offset += HASHING_CHUNK_BYTES) {
    throwIfAborted(signal);
    const length = Math.min(HASHING_CHUNK_BYTES, source.size - offset);
    hash.update(await abortable(readExactly(source, offset, length), signal));
  }
  return hash.digest();
}

async function readExactly(source: FileSource, offset: number, length: number): Promise<Uint8Array> {
  const bytes: unknown = await source.read(offset, length);
  if (!(bytes instanceof Uint8Array)) {
    throw invalidInput(`The FileSource's read gave ${kindOf(bytes)}.`, 'Return a Uint8Array from it.');
  }
  if (bytes.length === length) return bytes;
  throw invalidInput('The file shrank while it was being sent.', 'Push it again when it is complete.');
}
