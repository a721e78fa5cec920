import { homedir } from 'node:os';

/** Shells leave `~` as it is in `--option=~/file` and in quotes, and those of Windows leave it everywhere. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=[/\\]|$)/, () => homedir());
}
