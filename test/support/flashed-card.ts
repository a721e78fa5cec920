import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { prepareCard } from '../../packages/client/src/card/prepare-card.ts';
import { ROOT, scratch } from './commands.ts';
import { flash, STOCK_CARDS } from './stock-card.ts';

export const TRIXIE = STOCK_CARDS['pi-os-trixie'];

export const flashed = (files = TRIXIE) => flash(scratch(), files);
export const textOn = (card, path) => readFileSync(join(card, path), 'latin1');
export const archive = (name = 'node.tgz', bytes = gzipSync('node/bin/node\0')) =>
  join(scratch({ [name]: bytes }), name);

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
