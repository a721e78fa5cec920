import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folder } from '../host/settings.ts';

const BASES = { 'pi-os-bookworm': 'bookworm', 'pi-os-trixie': 'trixie', 'ubuntu-server': 'trixie' } as const;

/** Debian, changed to start as this system does when it is freshly flashed. */
export type StockImage = keyof typeof BASES;

export const isStock = (image: string): image is StockImage => image in BASES;

function recipeHash(): string {
  const root = join(import.meta.dirname, 'root');
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => join(root, path));
  const hash = createHash('sha256');
  for (const path of [join(import.meta.dirname, 'create'), ...paths.sort()]) {
    if (statSync(path).isFile()) hash.update(readFileSync(path));
  }
  return hash.digest('hex').slice(0, 12);
}

/** Gives the image's folder, and builds the image the first time that it is asked for. */
export async function stockImage(image: StockImage): Promise<string> {
  const images = folder('RIG_IMAGES');
  const built = join(images, `${image}-${recipeHash()}`);
  await promisify(execFile)(join(import.meta.dirname, 'create'), [image, join(images, BASES[image]), built]);
  return built;
}
