import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { utf8, type Label, type Warning } from '@nuskit/protocol';
import { chooseLabel, type LabelChoice } from './card-label.ts';
import { withCardLock } from './card-lock.ts';
import { checkRoom, filesToWrite, writeCard, type CardFile } from './card-writer.ts';
import { hookCommandLine, hookFirstrun, runsFirstrun } from './hook.ts';
import { ARCHIVE_NAMES, officialNode, readNodeArchive, sha256 } from './node-archive.ts';
import type { DownloadOptions, NodeArchive } from './node-archive.ts';
import { readCardText, readPartition, type Partition, type Processor } from './partition.ts';

export interface CardOptions extends LabelChoice, DownloadOptions {
  /** The folder of the agent's files, dist/card. */
  readonly payload: URL;
  /** The path of an archive of Node. */
  readonly node?: string;
}

export interface PreparedCard {
  /** A master copy has none. */
  readonly label?: Label;
  readonly processor: Processor;
  readonly changed: boolean;
  readonly warnings: readonly Warning[];
}

const FOLDER = 'nuskit';
const SUMS = join(FOLDER, 'SHA256SUMS');
/** The owner may edit it on the card, so it has no checksum and is never replaced. */
const CONFIGURATION = 'agent.yaml';
/** Written by first-boot.sh. */
const REPORT = 'nuskit-first-boot.txt';

async function hookFile({ folder, commandLine, processor }: Partition): Promise<CardFile> {
  const before = (await readCardText(folder, commandLine)) ?? '';
  if (runsFirstrun(before)) {
    const script = hookFirstrun(await readCardText(folder, 'firstrun.sh'));
    return { path: 'firstrun.sh', bytes: Buffer.from(script, 'latin1') };
  }
  const after = hookCommandLine(before, processor);
  // FAT records a file's new length last, and the new text must boot when it is cut to the old length.
  const inPlace = after.slice(0, before.length).trimEnd() === before.trimEnd();
  return { path: commandLine, bytes: Buffer.from(after, 'latin1'), inPlace };
}

/** The Node that an earlier run left whole. It stays, so that a second run needs no network and changes nothing. */
async function nodeOnCard(folder: string): Promise<NodeArchive | undefined> {
  const sums = (await readCardText(folder, SUMS)) ?? '';
  for (const name of ARCHIVE_NAMES) {
    const bytes = await readFile(join(folder, FOLDER, name)).catch(() => undefined);
    if (bytes && sums.includes(`${sha256(bytes)}  ${name}\n`)) return { name, bytes };
  }
  return undefined;
}

async function chooseNode(
  { folder, processor }: Partition,
  report: string,
  options: CardOptions,
): Promise<NodeArchive> {
  if (options.node !== undefined) return readNodeArchive(options.node, processor);
  const wasAtFault = /^FAILED: .*\bNode\b/.test(report);
  return (wasAtFault ? undefined : await nodeOnCard(folder)) ?? officialNode(processor, options);
}

async function installerFiles(folder: string, payload: URL, node: NodeArchive): Promise<CardFile[]> {
  const names = (await readdir(payload)).sort();
  const own = await Promise.all(names.map(async (name) => ({ name, bytes: await readFile(new URL(name, payload)) })));
  const checked = [node, ...own].filter(({ name }) => name !== CONFIGURATION);
  const files = existsSync(join(folder, FOLDER, CONFIGURATION)) ? checked : [node, ...own];
  return [
    ...files.map(({ name, bytes }) => ({ path: join(FOLDER, name), bytes })),
    { path: SUMS, bytes: utf8(checked.map(({ name, bytes }) => `${sha256(bytes)}  ${name}\n`).join('')) },
  ];
}

function warningsOf(report: string, mayLackArmv6: boolean): Warning[] {
  const warnings: Warning[] = [];
  const warn = (code: string, message: string, hint: string): number => warnings.push({ code, message, hint });
  const [verdict = '', remedy = ''] = report.split('\r\n');
  if (verdict.startsWith('FAILED: ')) warn('first-boot-failed', `The last boot failed. ${verdict.slice(8)}`, remedy);
  if (verdict.startsWith('INSTALLED')) {
    const message = 'This card has booted before. Its next boot installs the agent again, with this name and code.';
    warn('card-has-booted', message, 'Its other settings stay.');
  }
  if (mayLackArmv6) {
    const message = "Node's official 32-bit build does not run on a Pi 1 or the first Pi Zero W.";
    warn('needs-armv7', message, 'For those, pass a linux-armv6l build with --node.');
  }
  return warnings;
}

/** Makes a flashed card install the agent at its first boot. Whatever can be refused is refused before it writes. */
export async function prepareCard(folder: string, options: CardOptions): Promise<PreparedCard> {
  const partition = await readPartition(folder);
  const { processor } = partition;
  // Both can refuse, and should do so before a download.
  await hookFile(partition);
  await chooseLabel(folder, options);
  const report = (await readCardText(folder, REPORT)) ?? '';
  const node = await chooseNode(partition, report, options);

  async function plan(): Promise<{ label?: Label; files: CardFile[] }> {
    const { label, file } = await chooseLabel(folder, options);
    // The hook comes last: until it is there, the card boots as if nuskit had not touched it.
    const files = await filesToWrite(folder, [
      ...(await installerFiles(folder, options.payload, node)),
      ...(file === undefined ? [] : [{ path: 'nuskit.txt', bytes: utf8(file) }]),
      await hookFile(partition),
    ]);
    await checkRoom(folder, files);
    return { label, files };
  }

  async function write(): ReturnType<typeof plan> {
    // Another run may have written to the card before this one got the lock.
    const { label, files } = await plan();
    const stale = [REPORT, ...ARCHIVE_NAMES.filter((name) => name !== node.name).map((name) => join(FOLDER, name))];
    options.onProgress({ step: 'saving', message: 'Writing to the card' });
    await writeCard(folder, { files, stale }, options.signal);
    return { label, files };
  }

  const planned = await plan();
  const { label, files } = planned.files.length > 0 ? await withCardLock(folder, write) : planned;
  const warnings = [...partition.warnings, ...warningsOf(report, processor === 'armv7l' && options.node === undefined)];
  return { label, processor, changed: files.length > 0, warnings };
}
