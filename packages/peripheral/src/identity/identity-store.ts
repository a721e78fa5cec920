import { join } from 'node:path';
import { sha256 } from '@noble/hashes/sha2.js';
import { messageOf, toHex, utf8 } from '@nuskit/protocol';
import * as v from 'valibot';
import type { Log } from '../host/log.ts';
import { fileStore } from '../host/file-store.ts';
import { STATE_FILES } from '../host/state-folder.ts';
import type { Store } from '../host/store.ts';

export type WayCodeKey = `${string}Code`;

/** The codes of the ways in. Only the console's is in the checksum, so that an older release still reads the rest. */
export type WayCodes = Readonly<Partial<Record<WayCodeKey, string>>>;

export interface StoredIdentity extends WayCodes {
  readonly id: string;
  readonly code: string;
  /** Whether the agent made the code and nobody has used it, so that the owner has yet to be told it. */
  readonly generated: boolean;
  readonly consoleCode: string;
  /** From a label. */
  readonly name?: string;
}

/** A worn card flips bits, and a code with one flipped is still a code. */
function checksumOf({ id, code, generated, consoleCode, name }: StoredIdentity): string {
  return toHex(sha256(utf8(JSON.stringify([id, code, generated, consoleCode, name])))).slice(0, 16);
}

const code = v.pipe(v.string(), v.regex(/^[0-9A-HJKMNP-TV-Z]{8,32}$/));
const id = v.pipe(v.string(), v.regex(/^[0-9a-f]{16}$/));

/** Keeps the identity twice, and mends either copy from the other: a label's code exists nowhere else. */
export function identityStore(stateDir: string, keys: readonly WayCodeKey[], log: Log): Store<StoredIdentity> {
  const wayCodes = v.entriesFromList(keys, v.fallback(v.optional(code), undefined));
  const fields = { ...wayCodes, consoleCode: code, name: v.optional(v.string()), checksum: v.string() };
  const schema = v.pipe(
    v.object({ id, code, generated: v.boolean(), ...fields }),
    v.check((stored) => stored.checksum === checksumOf(stored)),
  );
  const copyIn = (name: string): Store<v.InferOutput<typeof schema>> =>
    fileStore(join(stateDir, name), { version: 1, schema }, log);
  const [main, spare] = [copyIn(STATE_FILES.identity), copyIn(STATE_FILES.spareIdentity)];
  const warn = (error: unknown): void => log('warning', `the identity has only one copy. ${messageOf(error)}`);

  return {
    async read() {
      const [first, second] = [await main.read(), await spare.read()];
      if (first && first.checksum !== second?.checksum) await spare.write(first).catch(warn);
      if (first || !second) return first;
      log('warning', 'took the identity from its spare copy');
      await main.write(second).catch(warn);
      return second;
    },
    async write(identity) {
      const stored = { ...identity, checksum: checksumOf(identity) };
      await main.write(stored);
      await spare.write(stored).catch(warn);
    },
  };
}
