import { createHash } from 'node:crypto';
import { sourceOfFile, type SetupFile } from '../../device/enrolment.ts';
import type { CheckedRow } from '../check-rows.ts';

const CHUNK_BYTES = 256 * 1024;

async function digestOf(file: SetupFile): Promise<string> {
  const [source, hash] = [sourceOfFile(file), createHash('sha256')];
  for (let offset = 0; offset < source.size; offset += CHUNK_BYTES) {
    hash.update(await source.read(offset, Math.min(CHUNK_BYTES, source.size - offset)));
  }
  return hash.digest('hex');
}

/** Adds what a row's fingerprint needs to know of its files. A file that many rows share is read once. */
export async function withFileDigests(rows: readonly CheckedRow[]): Promise<CheckedRow[]> {
  const known = new Map<SetupFile['content'], string>();
  const all: CheckedRow[] = [];
  for (const row of rows) {
    const fileDigests: string[] = [];
    for (const file of row.setup.files ?? []) {
      const digest = known.get(file.content) ?? (await digestOf(file));
      known.set(file.content, digest);
      fileDigests.push(digest);
    }
    all.push(fileDigests.length > 0 ? { ...row, fileDigests } : row);
  }
  return all;
}
