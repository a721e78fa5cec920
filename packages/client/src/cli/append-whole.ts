import { existsSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';

/** Adds all of `text` to a private file, or leaves the file as it was: a full disk takes a part, and then fails. */
export async function appendWhole(path: string, text: string): Promise<void> {
  const isNew = !existsSync(path);
  const file = await open(path, 'a', 0o600);
  try {
    const { size } = await file.stat();
    await file.appendFile(text).catch(async (error: unknown) => {
      // The first error is the one to report.
      await (isNew && size === 0 ? rm(path) : file.truncate(size)).catch(() => undefined);
      throw error;
    });
  } finally {
    await file.close();
  }
}
