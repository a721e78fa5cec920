// Looks inside an archive of Node for what would stop the first boot from unpacking or running it.
import { gunzipSync } from 'node:zlib';
import type { Processor } from './partition.ts';

interface TarEntry {
  readonly path: string;
  /** Empty for a link or a folder. */
  readonly content: Buffer;
}

const MAX_UNPACKED_BYTES = 400 * 2 ** 20;
const BLOCK = 512;
/** By the `e_machine` of an ELF header. */
const MACHINES: Record<number, string> = { 3: 'x86', 40: 'armv7l', 62: 'x64', 183: 'arm64' };

export function tooOld(major: number, minor: number): string | undefined {
  return major * 1000 + minor < 20_019 ? 'is too old: the agent needs Node 20.19 or later' : undefined;
}

async function unpackXz(archive: Uint8Array): Promise<Buffer> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const chunks: Buffer[] = [];
  let size = 0;
  const stream = new XzReadableStream(new Blob([new Uint8Array(archive)]).stream());
  for await (const chunk of stream as unknown as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_UNPACKED_BYTES) throw new RangeError('The archive is too large.');
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

/** Reads ustar, with the long names of GNU and pax. Gives nothing if the tar is damaged. */
function entriesOf(tar: Buffer): TarEntry[] | undefined {
  const entries: TarEntry[] = [];
  const text = (bytes: Buffer): string => bytes.toString('latin1').replace(/\0[^]*/, '');
  let longPath: string | undefined;
  for (let at = 0; at < tar.length && tar[at] !== 0;) {
    const header = tar.subarray(at, at + BLOCK);
    const field = (start: number, length: number): string => text(header.subarray(start, start + length));
    const [size, type] = [parseInt(field(124, 12), 8), field(156, 1)];
    const checksum = header.reduce((sum, byte, index) => sum + (index >= 148 && index < 156 ? 32 : byte), 0);
    const content = tar.subarray(at + BLOCK, at + BLOCK + size);
    if (checksum !== parseInt(field(148, 8), 8) || content.length !== size) return undefined;
    at += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
    if (type === 'L') longPath = text(content);
    else if (type === 'x') longPath = /^\d+ path=(.*)$/m.exec(text(content))?.[1];
    else {
      const prefix = field(257, 6) === 'ustar' ? field(345, 155) : '';
      entries.push({ path: longPath ?? (prefix && `${prefix}/`) + field(0, 100), content });
      longPath = undefined;
    }
  }
  return entries;
}

function faultInProgram(program: Buffer, processor: Processor): string | undefined {
  const start = program.toString('latin1', 0, 4096);
  // A script runs on any board.
  if (start.startsWith('#!')) return undefined;
  if (!start.startsWith('\x7fELF') || program.length < 20) return 'has a bin/node that is not a Linux program';
  const machine = MACHINES[program.readUInt16LE(18)];
  if (machine !== processor) {
    return `is for ${machine ? `linux-${machine}` : 'another processor'}, and this card needs linux-${processor}`;
  }
  return start.includes('/ld-musl-') ? 'is built for musl, and the system on this card has glibc' : undefined;
}

/** Ends a sentence that starts with the archive's path. Gives nothing if the archive will do. */
export async function faultInArchive(
  { name, bytes }: { name: string; bytes: Uint8Array },
  processor: Processor,
): Promise<string | undefined> {
  let entries: TarEntry[] | undefined;
  try {
    const maxOutputLength = MAX_UNPACKED_BYTES;
    entries = entriesOf(name.endsWith('.xz') ? await unpackXz(bytes) : gunzipSync(bytes, { maxOutputLength }));
  } catch (error) {
    return error instanceof RangeError ? 'unpacks to more than 400 MiB' : 'is cut short or damaged';
  }
  if (!entries) return 'has no bin/node that can be read: what it holds is not a whole tar archive';
  // The same pattern as first-boot.sh gives to tar, which joins all that match into one file.
  const [program, ...others] = entries.filter(({ path }) => /^[^/]*\/bin\/node$/.test(path));
  if (!program) return 'has no bin/node inside one top folder, such as node-v22/bin/node';
  if (others.length > 0) return 'has more than one bin/node';
  const header = entries.find(({ path }) => /^[^/]*\/include\/node\/node_version\.h$/.test(path))?.content.toString();
  const [, major, minor] = /NODE_MAJOR_VERSION (\d+)\s+#define NODE_MINOR_VERSION (\d+)/.exec(header ?? '') ?? [];
  return faultInProgram(program.content, processor) ?? tooOld(Number(major), Number(minor));
}
