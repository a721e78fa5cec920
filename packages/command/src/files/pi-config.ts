// A Raspberry Pi's config.txt, read as the firmware reads it at an ordinary boot.
import { readdir } from 'node:fs/promises';
import { join, posix } from 'node:path';

export interface PiSetting {
  readonly name: string;
  readonly value: string;
  /** config.txt, or a file that it includes. */
  readonly file: string;
  /** The latest filter, such as `[pi4]`, if only some boards read the setting. */
  readonly filter?: string;
}

/** Gives the text of a file on the boot partition, or nothing if there is no such file. */
type ReadText = (path: string) => Promise<string | undefined>;

/** The firmware ignores the rest of a longer line. */
const MAX_LINE_LENGTH = 98;
const MAX_INCLUDES = 64;
const FILTERS_OF_NO_ORDINARY_BOOT = ['[none]', '[tryboot]'];

/** The top of the partition is the firmware's root, so no path leads out of it. */
function insidePartition(path: string): string {
  return posix.normalize(`/${path.replaceAll('\\', '/')}`).slice(1);
}

/** The settings in order, with each `include` in the place of its line. */
export async function readPiConfig(readText: ReadText): Promise<PiSetting[]> {
  const settings: PiSetting[] = [];
  let filters: string[] = [];
  let includes = 0;

  async function readFrom(file: string, parents: readonly string[]): Promise<void> {
    for (const wholeLine of ((await readText(file)) ?? '').replace(/^(\ufeff|\xef\xbb\xbf)/, '').split(/[\r\n]+/)) {
      const line = wholeLine.slice(0, MAX_LINE_LENGTH).trim();
      const [filter] = /^\[[^\]]*\]/.exec(line) ?? [];
      if (filter !== undefined) filters = filter.toLowerCase() === '[all]' ? [] : [...new Set(filters), filter];
      const [, name, value = ''] = /^(\w+)(?:\s*=\s*|\s+)(\S*)/.exec(line) ?? [];
      if (name === undefined || filters.some((one) => FILTERS_OF_NO_ORDINARY_BOOT.includes(one))) continue;
      if (name !== 'include') settings.push({ name, value, file, filter: filters.at(-1) });
      else if (![file, ...parents].includes(insidePartition(value)) && includes++ < MAX_INCLUDES) {
        await readFrom(insidePartition(value), [file, ...parents]);
      }
    }
  }

  await readFrom('config.txt', []);
  return settings;
}

/** The value that every board starts from, and then each other value that some board may get. */
export function possibleValues(settings: readonly PiSetting[], name: string, fallback: string): string[] {
  let values = [fallback];
  for (const { value, filter } of settings.filter((setting) => setting.name === name)) {
    values = filter === undefined ? [value] : [...values, value];
  }
  return [...new Set(values)];
}

/** Where the firmware looks for a kernel, an initramfs or cmdline.txt. A leading slash bypasses the prefix. */
export function osFilePath(prefix: string, name: string): string {
  return insidePartition(name.startsWith('/') ? name : prefix + name);
}

/** The names of the files under a prefix, in lower case. A prefix is a folder, the start of a name, or both. */
export async function osFileNames(folder: string, prefix: string): Promise<string[]> {
  const { dir, base } = posix.parse(osFilePath(prefix, '*'));
  const start = base.slice(0, -1).toLowerCase();
  const names = (await readdir(join(folder, dir)).catch(() => [])).map((name) => name.toLowerCase());
  return names.filter((name) => name.startsWith(start)).map((name) => name.slice(start.length));
}

/** Each `os_prefix` that some board may use. The firmware ignores a prefix under which it finds no kernel. */
export async function osPrefixes(folder: string, settings: readonly PiSetting[]): Promise<string[]> {
  const namedKernels = possibleValues(settings, 'kernel', '').map((name) => name.toLowerCase());
  const isKernel = (name: string): boolean => namedKernels.includes(name) || /^kernel\w*\.img$/.test(name);
  const prefixes = possibleValues(settings, 'os_prefix', '').map(async (prefix) =>
    (await osFileNames(folder, prefix)).some(isKernel) ? prefix : '',
  );
  return [...new Set(await Promise.all(prefixes))];
}
