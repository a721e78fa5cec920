import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEVICE_ID_SIZE, generateSetupCode, secureRandom, toHex } from '@nuskit/protocol';
import * as v from 'valibot';
import type { Log } from '../agent/log.ts';
import { fileStore, parseStored } from './file-store.ts';

const schema = v.object({
  id: v.pipe(v.string(), v.regex(/^[0-9a-f]{16}$/)),
  code: v.pipe(v.string(), v.regex(/^[0-9A-HJKMNP-TV-Z]{8,32}$/)),
});
const FORMAT = { version: 1, schema };

export type Identity = v.InferOutput<typeof schema>;

export function identityPath(stateDir: string): string {
  return join(stateDir, 'identity.json');
}

/** Six digits keep two of a few hundred devices from sharing a name. */
export function defaultName({ id }: Identity): string {
  return `nuskit-${id.slice(-6)}`;
}

/** The device's identity, made on first use, with `firstCode` if there is one. `newCode` replaces the stored code. */
export async function loadIdentity(
  stateDir: string,
  log: Log,
  { firstCode, newCode }: { firstCode?: string; newCode?: string } = {},
): Promise<Identity> {
  const store = fileStore(identityPath(stateDir), FORMAT, log);
  const stored = await store.read();
  if (stored && (newCode === undefined || newCode === stored.code)) return stored;
  const identity = {
    id: stored?.id ?? toHex(secureRandom(DEVICE_ID_SIZE)),
    code: newCode ?? firstCode ?? generateSetupCode(),
  };
  await store.write(identity);
  return identity;
}

/** The code as it is on disk now, so that `code --new` counts without a restart. Nothing if it cannot be read. */
export function storedCode(stateDir: string): string | undefined {
  try {
    const path = identityPath(stateDir);
    return parseStored(path, readFileSync(path, 'utf8'), FORMAT)?.code;
  } catch {
    return undefined;
  }
}
