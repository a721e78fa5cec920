// The journal as a file of JSON lines, which only ever grows. docs/maintainers/fleet-files.md describes the format.
import { open, readFile, realpath, stat, truncate } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ignoringErrno, messageOf, NuskitError, printable } from '@nuskit/protocol';
import * as v from 'valibot';
import { entrySchema, freshState, type Entry, type Journal, type JournalState } from './journal.ts';
import { lockJournal } from './lock.ts';

const FORMAT = 'nuskit-fleet-journal';
const VERSION = 1;
const MAX_BYTES = 256 * 2 ** 20;
const headSchema = v.object({ format: v.literal(FORMAT), version: v.number(), salt: v.optional(v.string(), '') });

function unusable(path: string, why: string, hint = 'Name another file with --journal.'): NuskitError {
  return new NuskitError('state-unusable', `The journal ${printable(path)} cannot be used: ${printable(why)}.`, hint);
}

function explain(path: string, error: unknown): NuskitError {
  return error instanceof NuskitError ? error : unusable(path, messageOf(error));
}

function parseLine<Schema extends v.GenericSchema>(schema: Schema, line: string): v.InferOutput<Schema> | undefined {
  try {
    return v.parse(schema, JSON.parse(line));
  } catch {
    return undefined;
  }
}

/** `length` ends at the last whole line: a crash may have cut the next one short, before anything was sent on its word. */
async function load(path: string): Promise<JournalState & { length: number }> {
  const found = await stat(path).catch(ignoringErrno('ENOENT'));
  if (found && (!found.isFile() || found.size > MAX_BYTES)) throw unusable(path, 'it is no file of up to 256 MiB');
  const bytes = found ? await readFile(path) : Buffer.alloc(0);
  const length = bytes.lastIndexOf('\n') + 1;
  const opening = `{"format":"${FORMAT}"`;
  if (length === 0 && opening.startsWith(bytes.toString('utf8', 0, opening.length))) {
    // A whole journal with such lines would pass for a first line that a crash cut short, and be emptied.
    if (bytes.includes('\r')) throw unusable(path, 'its lines end in CR', 'Save it with LF or CRLF line endings.');
    return { ...freshState(), length };
  }

  const [first = '', ...lines] = bytes.toString('utf8', 0, length).split('\n');
  const head = parseLine(headSchema, first);
  if (!head) throw unusable(path, 'it is some other file');
  if (head.version > VERSION)
    throw unusable(path, `it has format ${head.version}, from a newer nuskit`, 'Update nuskit.');
  const entries = new Map<string, Entry>();
  for (const [at, line] of lines.entries()) {
    if (line.trim() === '') continue;
    const entry = parseLine(entrySchema, line);
    if (!entry) throw unusable(path, `line ${at + 2} is damaged`, 'Delete that line. Its device may be set up again.');
    entries.set(entry.device, entry);
  }
  return { salt: head.salt, entries, length };
}

/** Looks at a journal without claiming or creating it. */
export function peekJournal(path: string): Promise<JournalState> {
  return load(path).catch((error: unknown) => Promise.reject(explain(path, error)));
}

/** A new file survives a power cut only once its folder is synced, which not every system can do. */
async function syncFolderOf(path: string): Promise<void> {
  const folder = await open(dirname(path)).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

async function openClaimed(path: string, release: () => Promise<void>): Promise<Journal> {
  const { salt, entries, length } = await load(path);
  const file = await open(path, 'a', 0o600);
  let waiting: string[] = [];
  let lastWrite: Promise<void> = Promise.resolve();

  async function flush(): Promise<void> {
    const text = waiting.join('');
    waiting = [];
    await file.appendFile(text);
    await file.datasync();
  }
  /** Lines that come during one sync share the next. After a failure all fail, so nothing follows half a line. */
  function write(line: object): Promise<void> {
    if (waiting.push(`${JSON.stringify(line)}\n`) === 1) lastWrite = lastWrite.then(flush);
    return lastWrite.catch((error: unknown) => {
      throw unusable(path, messageOf(error), 'Make room on its disk, or mend what else is wrong, and run it again.');
    });
  }

  try {
    await truncate(path, length);
    if (length === 0) await write({ format: FORMAT, version: VERSION, salt }).then(() => syncFolderOf(path));
  } catch (error) {
    await file.close();
    throw error;
  }
  return {
    salt,
    entries,
    append: write,
    async close() {
      await lastWrite.catch(() => undefined);
      await file.close().finally(release);
      // Writes to a file that was deleted succeed, and are lost.
      await stat(path).catch(() => {
        throw unusable(path, 'it was removed during the run', 'Another run would set every device up again.');
      });
    },
  };
}

/** Opens a journal, or starts one, for this run alone. */
export async function openJournal(given: string): Promise<Journal> {
  let release: (() => Promise<void>) | undefined;
  try {
    // Two paths to one file must meet at one lock.
    const path = await realpath(given).catch(async () => join(await realpath(dirname(given)), basename(given)));
    release = await lockJournal(path);
    return await openClaimed(path, release);
  } catch (error) {
    await release?.();
    throw explain(given, error);
  }
}
