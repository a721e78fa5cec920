import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MAX_LABEL_BYTES, parseLabelFile, readLabelFile, readLabelFiles, type LabelFile } from '@nuskit/command';
import { formatLabelLink, formatSetupCode, messageOf, toNuskitError, type NuskitError } from '@nuskit/protocol';
import type { Log } from '../host/log.ts';
import type { Store } from '../host/store.ts';
import { storageFailure, syncPath, writeDurably } from '../host/durable-file.ts';

const USUAL_PLACES = ['/boot/firmware', '/boot'];
const CODE_FILE = 'nuskit-code.txt';
const PROBLEM_FILE = 'nuskit-problem.txt';
/** What a power cut leaves of a write of the code file. */
const CODE_DRAFT = /^nuskit-code\.txt\.[0-9a-f]{8}\.tmp$/;
const WIPED = '# nuskit has read this file.';

export interface PublishedCodes {
  readonly name: string;
  readonly code?: string;
  /** A line for each code of a way in. */
  readonly notes?: readonly string[];
  readonly page?: string;
}

/** The boot partition, which the owner can read and write by putting the card in another computer. */
export class BootFolder {
  readonly #places: readonly string[];
  /** Unless it was named, only a Raspberry Pi's is written to: a PC's /boot is not for the owner to pull out. */
  readonly #outbox: string | undefined;
  readonly #log: Log;

  constructor(folder: string | boolean | undefined, log: Log, usualPlaces = USUAL_PLACES) {
    const isNamed = typeof folder === 'string';
    this.#places = isNamed ? [folder] : usualPlaces.filter(() => folder);
    this.#outbox = isNamed ? folder : this.#places.find((place) => existsSync(join(place, 'config.txt')));
    this.#log = log;
  }

  /**
   * Gives `nuskit.txt` to `keep`, and removes it once that has resolved. A file that cannot be used stays, with the
   * reason beside it. One that cannot be removed is noted in `spent`, or it would bring its code back at every start.
   */
  async takeLabel(keep: (label: LabelFile) => Promise<void>, spent: Store<{ digests: string[] }>): Promise<void> {
    const { digests: wereSpent = [] } = (await spent.read()) ?? {};
    const stuck: string[] = [];
    let hadProblem = false;
    // A partition that is not mounted yet looks empty, and its file may still be there.
    let isMounted = false;
    for (const place of this.#places) {
      const entries = await readdir(place).catch(() => []);
      isMounted ||= place === this.#outbox && entries.length > 0;
      const digests = new Map<string, string>();
      try {
        const label = await readLabelFiles(place, entries, (bytes, name) => {
          const wasWiped = Buffer.from(bytes).toString().trim() === WIPED;
          const digest = createHash('sha256').update(bytes).digest('hex');
          digests.set(name, digest);
          return wasWiped || wereSpent.includes(digest) ? {} : parseLabelFile(bytes, name);
        });
        if (Object.keys(label).length > 0) await keep(label);
      } catch (error) {
        await this.#reportProblem(place, toNuskitError(error));
        hadProblem = true;
        continue;
      }
      for (const [name, digest] of digests) {
        const verb = wereSpent.includes(digest) ? 'passed over, as it was taken in before:' : 'took in';
        this.#log('info', `${verb} ${join(place, name)}`);
      }
      const drafts = entries.filter((name) => CODE_DRAFT.test(name));
      for (const name of [...digests.keys(), ...drafts, PROBLEM_FILE]) await this.#try(() => wipe(join(place, name)));
      for (const [name, digest] of digests) if (existsSync(join(place, name))) stuck.push(digest);
    }
    if (stuck.some((digest) => !wereSpent.includes(digest))) {
      await this.#try(() => spent.write({ digests: [...new Set([...wereSpent, ...stuck])] }));
    } else if (stuck.length === 0 && wereSpent.length > 0 && isMounted && !hadProblem) {
      await this.#try(() => spent.write({ digests: [] }));
    }
  }

  /** Writes down the codes that nobody could know otherwise, or removes the file if there are none. */
  async publish({ name, code, notes = [], page }: PublishedCodes): Promise<void> {
    if (this.#outbox === undefined) return;
    const path = join(this.#outbox, CODE_FILE);
    if (code === undefined && notes.length === 0) return this.#try(() => wipe(path));
    const lines = [
      "# This device's name and setup code. Whoever knows the code can set the device up.",
      '# The setup code is taken out of this file once it has been used, so write it down.',
      '# If you lose it, save a new one in a file named nuskit.txt here, and start the device.',
      'version: 1',
      `name: ${/^[\w-]+$/.test(name) ? name : JSON.stringify(name)}`,
      ...(code === undefined ? [] : [`code: ${formatSetupCode(code)}`]),
      ...(code && page ? [`# Open this in a browser: ${formatLabelLink({ name, code }, page)}`] : []),
      ...notes.map((note) => `# ${note}`),
    ];
    await this.#try(async () => {
      if (await writeIfChanged(path, lines)) this.#log('info', `wrote the code to ${path}`);
    });
  }

  /** What `publish` last wrote, if that can still be read. */
  async published(): Promise<LabelFile | undefined> {
    if (this.#outbox === undefined) return undefined;
    return readLabelFile(join(this.#outbox, CODE_FILE)).catch(() => undefined);
  }

  /** Removes what the agent wrote. A `nuskit.txt` stays, for the next start. */
  async erase(): Promise<void> {
    for (const place of this.#places) for (const name of [CODE_FILE, PROBLEM_FILE]) await wipe(join(place, name));
  }

  async #reportProblem(place: string, { message, hint }: NuskitError): Promise<void> {
    this.#log('error', `did not take in the file in ${place}: ${message} ${hint}`);
    const lines = ['nuskit did not use nuskit.txt, so the name and the setup code are unchanged.', message, hint];
    await this.#try(() => writeIfChanged(join(place, PROBLEM_FILE), lines));
  }

  /** A boot partition that is read-only or full is no reason to stay off the air. */
  async #try(work: () => Promise<unknown>): Promise<void> {
    await work().catch((error: unknown) => this.#log('warning', messageOf(error)));
  }
}

async function writeIfChanged(path: string, lines: readonly string[]): Promise<boolean> {
  const text = lines.map((line) => `${line}\r\n`).join('');
  if (text === (await readFile(path, 'utf8').catch(() => undefined))) return false;
  await writeDurably(path, text);
  return true;
}

/** Writes over a file before removing it, since FAT leaves a removed file's bytes for any undelete tool. */
async function wipe(path: string): Promise<void> {
  const size = (await stat(path).catch(() => undefined))?.size;
  if (size === undefined) return;
  try {
    await writeFile(path, WIPED.padEnd(Math.min(size, MAX_LABEL_BYTES)), { flag: 'r+', flush: true });
    await rm(path);
    await syncPath(dirname(path));
  } catch (error) {
    throw storageFailure(path, error);
  }
}
