import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { prepareCard } from '../../packages/client/src/card/prepare-card.ts';
import { ROOT, scratch } from './commands.ts';
import { flash, STOCK_CARDS } from './stock-card.ts';

export const TRIXIE = STOCK_CARDS['pi-os-trixie'];

export const flashed = (files = TRIXIE) => flash(scratch(), files);
export const textOn = (card, path) => readFileSync(join(card, path), 'latin1');

/** An archive of these files, as the system's tar makes it. */
export const tarOf = (files, ...flags) =>
  execFileSync('tar', ['-cf', '-', ...flags, ...Object.keys(files)], { cwd: flash(scratch(), files) });

let usualArchive;
export const archive = (
  name = 'node.tgz',
  bytes = (usualArchive ??= tarOf({ 'node/bin/node': '#!/bin/sh\n' }, '-z')),
) => join(scratch({ [name]: bytes }), name);

/** Every file under a folder, with its content. */
export function contentsOf(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.map((path) => [path, textOn(folder, path)]));
}

/** What `nuskit card` does, in this process. */
export function prepare(card, options = {}) {
  const payload = pathToFileURL(join(ROOT, 'dist/card/'));
  const signal = new AbortController().signal;
  return prepareCard(card, { payload, signal, onProgress() {}, node: archive(), ...options });
}
