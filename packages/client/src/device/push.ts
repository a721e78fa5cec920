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
} from '@nuskit/protocol';
import type { DeviceConnection, LiveSession } from './connection.ts';
import { MAX_SESSIONS, type Requests } from './requests.ts';

const CHUNKS_IN_FLIGHT = 3;
const OPENING_PACKETS = 128;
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

/** Sends a file. After a lost link it goes on from what the device already has. */
export async function pushFile(connection: DeviceConnection, requests: Requests, push: Push): Promise<Pushed> {
  const { name, source, signal, onWritten } = push;
  const { size } = source;
  const digest = await hashOf(push);
  let written = 0;
  let setbacks = 0;

  async function sendRest(session: LiveSession): Promise<string> {
    const { maxPacketSize } = session.link;
    // Long enough that its overhead is under 1%, and short enough that a slow link shows progress and loses little.
    const usualBytes = maxPacketSize < 128 ? 8 * 1024 : 32 * 1024;
    const chunkBytes = Math.min(usualBytes, session.channel.maxMessageSize - CHUNK_ENVELOPE_BYTES);
    const inFlight: Promise<unknown>[] = [];
    let offset = 0;

    function advance(bytes: number): void {
      if (bytes <= written) return;
      setbacks = 0;
      onWritten((written = bytes));
    }

    function sendChunk(data: Uint8Array): void {
      const end = offset + data.length;
      const sent = requests.send(session, 'push.data', { offset, data }).then(() => advance(end));
      // The first failure is thrown below. Those after it only follow from it.
      sent.catch(() => undefined);
      inFlight.push(sent);
      offset = end;
    }

    // The start of the file keeps the link busy until the device has said where to go on from.
    const opening = await readExactly(
      source,
      0,
      written > 0 ? 0 : Math.min(OPENING_PACKETS * maxPacketSize, chunkBytes, size),
    );
    const begun = requests.send(session, 'push.begin', { name, size, sha256: digest });
    if (opening.length > 0) sendChunk(opening);
    const { offset: present } = await begun;
    written = Math.min(written, present);
    advance(present);
    offset = Math.max(offset, present);

    while (offset < size) {
      const data = await readExactly(source, offset, Math.min(chunkBytes, size - offset));
      throwIfAborted(signal);
      sendChunk(data);
      if (inFlight.length === CHUNKS_IN_FLIGHT && offset < size) await inFlight.shift();
    }
    const ended = requests.send(session, 'push.end', {});
    await Promise.all([...inFlight, ended]);
    return (await ended).path;
  }

  for (let wasCorrupt = false; ;) {
    try {
      const path = await abortable(sendRest(await connection.session(signal)), signal);
      return { path, size, sha256: toHex(digest) };
    } catch (error) {
      // A power cut can damage the part that was resumed from. The device has dropped it, so once more starts afresh.
      if (hasCode(error, 'file-corrupt') && !wasCorrupt) wasCorrupt = true;
      else if (!(error instanceof SessionLost)) throw error;
      else if (++setbacks === MAX_SESSIONS) throw error.fault;
    }
  }
}

async function hashOf({ source, signal }: Push): Promise<Uint8Array> {
  const hash = sha256.create();
  for (let offset = 0; offset < source.size; offset += HASHING_CHUNK_BYTES) {
    throwIfAborted(signal);
    hash.update(await readExactly(source, offset, Math.min(HASHING_CHUNK_BYTES, source.size - offset)));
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
