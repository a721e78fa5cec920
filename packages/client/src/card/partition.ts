// What a Raspberry Pi's boot partition says about the system on the card.
import { existsSync } from 'node:fs';
import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { readUserFile, unreadable } from '@nuskit/command';
import {
  osFileNames,
  osFilePath,
  osPrefixes,
  possibleValues,
  readPiConfig,
  type PiSetting,
} from '@nuskit/command/pi-config';
import { errnoOf, invalidInput, printable, type NuskitError, type Warning } from '@nuskit/protocol';
import { checkCommandLine } from './command-line.ts';
import { radioWarnings } from './radios.ts';

/** As Node's downloads name them. */
export type Processor = 'arm64' | 'armv7l';

export interface Partition {
  readonly folder: string;
  readonly processor: Processor;
  /** The path of cmdline.txt inside the folder. */
  readonly commandLine: string;
  readonly warnings: readonly Warning[];
}

const MAX_TEXT_BYTES = 2 ** 20;
/** Where the boot partition is mounted, seen from the folders that people name by mistake. */
const MOUNT_POINTS = ['firmware', 'boot/firmware', 'bootfs', 'system-boot'];
const ZIMAGE_MAGIC = { at: 0x24, value: 0x016f2818 };

/** A file's text as Latin-1, which carries every byte through an edit unchanged. */
export async function readCardText(folder: string, path: string): Promise<string | undefined> {
  if (!existsSync(join(folder, path))) return undefined;
  return Buffer.from(await readUserFile(join(folder, path), MAX_TEXT_BYTES)).toString('latin1');
}

function bootPartitionBelow(folder: string): string | undefined {
  const below = MOUNT_POINTS.map((name) => join(folder, name));
  return below.find((path) => ['config.txt', 'cmdline.txt'].some((name) => existsSync(join(path, name))));
}

function noBootPartition(
  folder: string,
  reason: string,
  isSystem = existsSync(join(folder, 'etc/fstab')),
): NuskitError {
  const below = bootPartitionBelow(folder);
  let hint =
    'Flash the card, put it in again, and name the drive called bootfs or system-boot, such as /Volumes/bootfs or E:\\.';
  if (isSystem) hint = 'This is the system partition. Name the small one beside it, called bootfs or system-boot.';
  if (below !== undefined) hint = `Name ${printable(below)} instead.`;
  return invalidInput(`${printable(folder)} is not the boot partition of a Raspberry Pi: ${reason}.`, hint);
}

async function checkFolder(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error: unknown) => {
    const reason = { ENOENT: 'there is no such folder', ENOTDIR: 'it is a file' }[errnoOf(error) ?? ''];
    throw reason ? noBootPartition(folder, reason) : unreadable(folder, error);
  });
  const config = await readCardText(folder, 'config.txt');
  // Raspberry Pi OS leaves a note or a link in /boot, where config.txt used to be.
  const isNote = /^[^#\n]*moved to \/boot\/firmware/m.test(config ?? '');
  const hasFirmwareFolder =
    config === undefined ? names.includes('firmware') : existsSync(join(folder, 'firmware/config.txt'));
  if (isNote || hasFirmwareFolder) throw noBootPartition(folder, "it is the system's /boot", true);
  if (config === undefined) throw noBootPartition(folder, 'it has no config.txt');
}

async function readSettings(folder: string): Promise<PiSetting[]> {
  return readPiConfig(async (path) => {
    const text = await readCardText(folder, path);
    if (!text?.includes('\0')) return text;
    const message = `${printable(path)} is not plain text, so the Pi cannot read it.`;
    throw invalidInput(message, 'Save it as UTF-8, not as UTF-16 or "Unicode".');
  });
}

/** The one `os_prefix` under which every board finds its kernel and cmdline.txt. Ubuntu has one from 25.10. */
async function prefixOf(folder: string, settings: readonly PiSetting[]): Promise<string> {
  const [prefix = '', ...others] = await osPrefixes(folder, settings);
  if (others.length > 0) {
    const message =
      'config.txt gives some boards another os_prefix, so nuskit cannot tell which cmdline.txt will boot.';
    throw invalidInput(message, 'Keep only the os_prefix for your board, under [all].');
  }
  const files = possibleValues(settings, 'cmdline', 'cmdline.txt').map((name) => osFilePath(prefix, name));
  if (files.some((path) => path.toLowerCase() !== osFilePath(prefix, 'cmdline.txt').toLowerCase())) {
    const message = 'config.txt names another file than cmdline.txt for the kernel, so the installer would never run.';
    throw invalidInput(message, 'Copy that file over cmdline.txt, and remove the cmdline= line.');
  }
  return prefix;
}

/** Other systems name these files otherwise, and may lack systemd, glibc or the mount at /boot/firmware. */
function checkSystem(folder: string, names: readonly string[], commandLine: string): void {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  const isPiOs = has(/^kernel(7l?|8|_2712)?\.img$/) && has(/^initramfs(7l?|8|_2712)?$/) && !has(/^dietpi/);
  const hasUbuntusMark = commandLine.includes('root=LABEL=writable') || existsSync(join(folder, 'user-data'));
  if (isPiOs || (has(/^vmlinuz$/) && has(/^initrd\.img$/) && hasUbuntusMark)) return;
  throw invalidInput(
    'The system on this card is not Raspberry Pi OS Bookworm or later, nor Ubuntu: its boot files are not theirs.',
    "Flash one of those, or put nuskit's Debian package in the image.",
  );
}

/** A kernel that config.txt names for every board must be there. */
function checkKernel(folder: string, prefix: string, settings: readonly PiSetting[]): void {
  const paths = possibleValues(settings, 'kernel', '').map((name) => name && osFilePath(prefix, name));
  if (paths.some((path) => path === '' || existsSync(join(folder, path)))) return;
  const message = `config.txt names the kernel ${printable(paths.join(' or '))}, which is not on the card.`;
  throw invalidInput(message, 'Correct the kernel= line, or flash the card again.');
}

async function is32BitKernel(path: string): Promise<boolean> {
  const file = await open(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, ZIMAGE_MAGIC.at).finally(() => file.close());
  return buffer.readUInt32LE() === ZIMAGE_MAGIC.value;
}

/** A 32-bit Raspberry Pi OS has the 64-bit kernel too, so the older kernels are what tells the two apart. */
async function processorOf(vmlinuzPath: string, names: readonly string[]): Promise<Processor> {
  if (names.some((name) => /^kernel(7l?)?\.img$/.test(name))) return 'armv7l';
  return names.includes('vmlinuz') && (await is32BitKernel(vmlinuzPath)) ? 'armv7l' : 'arm64';
}

/** Refuses a folder that is not the boot partition of a system that the agent can install itself on. */
export async function readPartition(folder: string): Promise<Partition> {
  await checkFolder(folder);
  const settings = await readSettings(folder);
  const prefix = await prefixOf(folder, settings);
  const path = osFilePath(prefix, 'cmdline.txt');
  const commandLine = await readCardText(folder, path);
  if (commandLine === undefined) throw noBootPartition(folder, `it has no ${printable(path)}`);
  const names = await osFileNames(folder, prefix);
  checkSystem(folder, names, commandLine);
  checkKernel(folder, prefix, settings);
  checkCommandLine(commandLine);
  const processor = await processorOf(join(folder, osFilePath(prefix, 'vmlinuz')), names);
  return { folder, processor, commandLine: path, warnings: radioWarnings(settings, commandLine) };
}
