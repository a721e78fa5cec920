import DBusBuffer from 'dbus-next/lib/dbus-buffer.js';
import wire from 'dbus-next/lib/message.js';
import signatures, { type Type } from 'dbus-next/lib/signature.js';
import { Variant } from './values.ts';

// The only file that touches dbus-next. Its own conversion of values cannot send a dictionary with numeric keys,
// and its connection can neither pass descriptors nor tell that the bus has died, so we use just its marshalling.

export const MessageType = { call: 1, reply: 2, error: 3, signal: 4 } as const;
export const MessageFlag = { noReplyExpected: 1 } as const;

export interface Message {
  type: number;
  serial: number;
  flags?: number;
  path?: string;
  interface?: string;
  member?: string;
  errorName?: string;
  replySerial?: number;
  destination?: string;
  sender?: string;
  signature?: string;
  body?: readonly unknown[];
  /** The descriptors that came with it. Whoever handles the message owns them. */
  descriptors?: readonly number[];
}

const HEADER_FIELDS = 'path interface member errorName replySerial destination sender signature unixFds'.split(' ');
const LITTLE_ENDIAN = 0x6c;
const FIXED_HEADER_SIZE = 16;

function toWire({ type, child }: Type, value: unknown): unknown {
  const [first] = child;
  if (type === 'v') {
    if (!(value instanceof Variant)) throw new TypeError('Expected a variant.');
    return [value.signature, toWireAll(signatures.parseSignature(value.signature), [value.value])[0]];
  }
  if (!first || (type === 'a' && first.type === 'y')) return value;
  if (type !== 'a') return toWireAll(child, value as unknown[]);
  if (first.type !== '{') return (value as unknown[]).map((item) => toWire(first, item));
  const isNumeric = !'sog'.includes(first.child[0]?.type ?? 's');
  return Object.entries(value as object)
    .filter(([, entry]) => entry !== undefined)
    .map(([key, entry]) => toWire(first, [isNumeric ? Number(key) : key, entry]));
}

function toWireAll(types: Type[], values: readonly unknown[]): unknown[] {
  if (types.length !== values.length) throw new TypeError('Wrong number of values.');
  return types.map((type, index) => toWire(type, values[index]));
}

function fromWire({ type, child }: Type, value: unknown): unknown {
  const [first] = child;
  if (type === 'v') {
    const [[inner], [content]] = value as [[Type], [unknown]];
    return new Variant(signatures.collapseSignature(inner), fromWire(inner, content));
  }
  if (!first) return value;
  if (type !== 'a') return fromWireAll(child, value as unknown[]);
  // A copy, since the slice would keep the socket's whole buffer alive.
  if (first.type === 'y') return new Uint8Array(value as Buffer);
  const items = (value as unknown[]).map((item) => fromWire(first, item));
  return first.type === '{' ? Object.fromEntries(items as [string, unknown][]) : items;
}

function fromWireAll(types: Type[], values: unknown[]): unknown[] {
  return types.map((type, index) => fromWire(type, values[index]));
}

export function encode(message: Message): [bytes: Buffer, descriptors: number[]] {
  const { signature = '', body = [] } = message;
  try {
    return wire.marshall({ ...message, body: toWireAll(signatures.parseSignature(signature), body) });
  } catch {
    // The cause is dropped, because dbus-next quotes the values, and one may be a password.
    throw new TypeError(`The values for ${message.member ?? 'a reply'} do not fit the signature "${signature}".`);
  }
}

/** Cuts a stream of bytes into messages. */
export class Decoder {
  #pending: Buffer = Buffer.alloc(0);
  readonly #descriptors: number[] = [];

  *push(chunk: Buffer, descriptors: readonly number[] = []): Generator<Message> {
    this.#pending = this.#pending.length > 0 ? Buffer.concat([this.#pending, chunk]) : chunk;
    this.#descriptors.push(...descriptors);
    while (this.#pending.length >= FIXED_HEADER_SIZE) {
      const bytes = this.#pending;
      const word = (at: number): number =>
        bytes[0] === LITTLE_ENDIAN ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      const size = FIXED_HEADER_SIZE + Math.ceil(word(12) / 8) * 8 + word(4);
      if (bytes.length < size) return;
      this.#pending = bytes.subarray(size);
      yield this.#decode(bytes.subarray(0, size));
    }
  }

  #decode(bytes: Buffer): Message {
    const descriptors: number[] = [];
    const reader = new DBusBuffer(bytes, 0, bytes.readUInt8(0), descriptors);
    const [, type, flags, , , serial, fields] = reader.read('yyyyuua(yv)');
    const header: Record<string, unknown> = { type, flags, serial };
    for (const [id, [, [value]]] of fields as [number, [unknown, [unknown]]][]) {
      header[HEADER_FIELDS[id - 1] ?? 'unknown'] = value;
    }
    const { unixFds = 0, signature = '' } = header as { unixFds?: number; signature?: string };
    // One read can bring the descriptors of several messages, so each takes only as many as its header counts.
    descriptors.push(...this.#descriptors.splice(0, unixFds));
    reader.align(3);
    const body = fromWireAll(signatures.parseSignature(signature), reader.read(signature));
    return { ...(header as unknown as Message), signature, body, descriptors };
  }
}
