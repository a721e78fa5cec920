import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { flash } from '../../../test/support/stock-card.ts';
import { folder } from '../host/settings.ts';

const run = (program: string, ...args: string[]): string => execFileSync(program, args, { encoding: 'utf8' });

/** The FAT file system that a stock image finds as its boot partition. */
export const bootPartition = (): string => join(folder('RIG_SCRATCH'), 'boot-partition');

/** This machine's Node, laid out as an official archive is. */
function nodeArchive(): string {
  const path = join(folder('RIG_IMAGES'), 'node.tar.gz');
  if (existsSync(path)) return path;
  run('tar', '-chf', `${path}.part`, '-I', 'gzip -1', '-P', '--transform', 's|.*|node/bin/node|', process.execPath);
  renameSync(`${path}.part`, path);
  return path;
}

/** `nuskit card` refuses this machine's Node, which no Pi can run. So it gets a stand-in, which is then swapped. */
function standInArchive(): string {
  const files = flash(mkdtempSync(join(folder('RIG_SCRATCH'), 'node-')), { 'node/bin/node': '#!/bin/sh\n' });
  run('tar', '-czf', join(files, 'node.tar.gz'), '-C', files, 'node');
  return join(files, 'node.tar.gz');
}

function swapInRealNode(card: string): void {
  copyFileSync(nodeArchive(), join(card, 'nuskit/node.tar.gz'));
  const renewSums = 'sha256sum $(cut -c67- SHA256SUMS) >new && mv new SHA256SUMS';
  execFileSync('sh', ['-c', renewSums], { cwd: join(card, 'nuskit') });
}

/** Runs the built `nuskit card` on these files, and makes the boot partition of them. Gives the command's JSON. */
export function prepareCard(files: Record<string, string>, label: string): { name: string; code: string } {
  const card = flash(mkdtempSync(join(folder('RIG_SCRATCH'), 'card-')), files);
  const nuskit = join(folder('RIG_SCRATCH'), 'product/dist/nuskit.js');
  const printed = run(process.execPath, nuskit, 'card', card, '--node', standInArchive(), '--json');
  swapInRealNode(card);
  rmSync(bootPartition(), { force: true });
  run('mkfs.vfat', '-C', '-F', '32', '-n', label, bootPartition(), String(256 * 1024));
  run('mcopy', '-s', '-i', bootPartition(), ...readdirSync(card).map((name) => join(card, name)), '::');
  return JSON.parse(printed) as { name: string; code: string };
}

/** A file of the boot partition, as the owner would find it on pulling the card out now. Empty if there is none. */
export function readFromCard(path: string): string {
  try {
    return execFileSync('mtype', ['-i', bootPartition(), `::${path}`], { encoding: 'utf8', stdio: 'pipe' });
  } catch {
    return '';
  }
}
