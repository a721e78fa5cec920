import { readdir } from 'node:fs/promises';
import type { LabelFile } from '@nuskit/command';
import { DEVICE_ID_SIZE, generateSetupCode, invalidInput, secureRandom, TaskQueue, toHex } from '@nuskit/protocol';
import type { Log } from '../host/log.ts';
import { BootFolder } from './boot-folder.ts';
import { spentLabels, STATE_FILES } from '../host/state-folder.ts';
import { identityStore, type StoredIdentity, type WayCodeKey, type WayCodes } from './identity-store.ts';

export const SETUP_CODE = { key: 'code', variable: 'NUSKIT_CODE', generate: generateSetupCode } as const;
export type WhichCode = 'code' | WayCodeKey;

/** The code of a way in. It can be overheard or talked out of an app, so it must open nothing else. */
export interface CodeKind<Key extends WayCodeKey = WayCodeKey> {
  /** Its name as an option, in the stored identity, and on the control socket. */
  readonly key: Key;
  /** The environment variable that can fix it. */
  readonly variable: string;
  readonly check: (typed: string) => string;
  readonly generate: () => string;
  /** The error if it equals the setup code, or the code of an earlier way in. */
  readonly ifReused: string;
  /** Its line in `nuskit-code.txt`. */
  readonly inCodeFile: (code: string) => string;
}

/** What the owner has fixed, in standard form. `AgentOptions` describes each. */
export interface IdentityOptions {
  readonly name?: string;
  readonly code?: string;
  readonly open?: boolean;
  readonly page?: string;
  readonly bootFolder?: string | boolean;
  readonly writeCode?: boolean;
  readonly wayCodes: readonly (CodeKind & { way: string; isOn: boolean; fixed: string | undefined })[];
}

/** The name and the codes that are in force. Under the name of each way in that has a code, it also says if that is on. */
export interface IdentityFacts extends WayCodes {
  readonly id: string;
  readonly name: string;
  readonly code: string;
  readonly open: boolean;
  readonly page?: string;
}

export function olderAgent(): Error {
  return invalidInput('The agent that is running is from an older nuskit.', 'Restart it, and run this again.');
}

async function newIdentity(
  stateDir: string,
  boot: BootFolder,
  { code }: IdentityOptions,
  log: Log,
): Promise<StoredIdentity> {
  const wasDamaged = (await readdir(stateDir)).some((name) => name.startsWith(`${STATE_FILES.identity}.damaged`));
  // Only after damage: the file may otherwise be a leftover of the device that this image was copied from.
  const noted = wasDamaged ? await boot.published() : undefined;
  const kept = noted?.code ?? code;
  if (wasDamaged) log('error', `made a new identity, with ${kept ? 'the same' : 'a new'} setup code`);
  return {
    id: toHex(secureRandom(DEVICE_ID_SIZE)),
    code: kept ?? generateSetupCode(),
    generated: kept === undefined || kept !== code,
    consoleCode: generateSetupCode(),
    name: noted?.name,
  };
}

/** Who the device is. What the options give wins over what is stored. Use it only while holding the state folder. */
export interface Identity {
  readonly facts: IdentityFacts;
  renew(which: WhichCode): Promise<void>;
  /** The owner knows the code, so it need no longer lie on the boot partition, where every local user can read it. */
  noteCodeUsed(): Promise<void>;
  /** Resolves when nothing is being written. */
  idle(): Promise<void>;
}

/** Loads the identity or makes one, takes in `nuskit.txt`, and writes down each code that the owner cannot know. */
export async function openIdentity(stateDir: string, options: IdentityOptions, log: Log): Promise<Identity> {
  const { wayCodes, open = false, page, writeCode = true } = options;
  const codes = [{ ...SETUP_CODE, fixed: options.code }, ...wayCodes];
  const wayKeys = wayCodes.map(({ key }) => key);
  const store = identityStore(stateDir, wayKeys, log);
  const boot = new BootFolder(options.bootFolder, log);
  const writes = new TaskQueue();
  const found = await store.read();
  let stored = found ?? (await newIdentity(stateDir, boot, options, log));
  if (!found) await store.write(stored);

  const facts = (): IdentityFacts => ({
    ...Object.fromEntries(wayCodes.map(({ way, isOn }) => [way, isOn])),
    ...Object.fromEntries(wayCodes.map(({ key, fixed }) => [key, fixed ?? stored[key]])),
    id: stored.id,
    // Six digits keep two of a few hundred devices from sharing a name.
    name: options.name ?? stored.name ?? `nuskit-${stored.id.slice(-6)}`,
    code: options.code ?? stored.code,
    open,
    page,
  });
  const isCodeUnknown = (): boolean => stored.generated && options.code === undefined && !open;

  async function update(change: Partial<StoredIdentity>): Promise<void> {
    await store.write({ ...stored, ...change });
    stored = { ...stored, ...change };
  }

  function publish(): Promise<void> {
    const { name, code } = facts();
    const unknown = wayCodes.filter(({ isOn, fixed }) => writeCode && isOn && fixed === undefined);
    const notes = unknown.map(({ key, inCodeFile }) => inCodeFile(stored[key] ?? '')).reverse();
    return boot.publish({ name, page, notes, code: writeCode && isCodeUnknown() ? code : undefined });
  }

  function checkCodesDiffer(inForce: IdentityFacts): void {
    const values = codes.map(({ key }) => inForce[key]);
    const reused = wayCodes.find(({ key }, at) => inForce[key] && values.indexOf(inForce[key]) <= at);
    if (reused) throw invalidInput(reused.ifReused, 'Use another.');
  }

  async function adopt(label: LabelFile): Promise<void> {
    for (const { key, fixed } of [...codes, { key: 'name', fixed: options.name }]) {
      const wanted = label[key as keyof LabelFile];
      if (wanted === undefined || fixed === undefined || wanted === fixed) continue;
      throw invalidInput(`The agent is configured with another ${key}, which wins.`, 'Remove one of the two.');
    }
    checkCodesDiffer({ ...facts(), ...label });
    await update({ ...label, ...(label.code !== undefined && { generated: false }) });
  }

  await boot.takeLabel(adopt, spentLabels(stateDir, log));
  for (const { key, isOn, generate } of wayCodes) if (isOn && !facts()[key]) await update({ [key]: generate() });
  checkCodesDiffer(facts());
  await publish();
  return {
    get facts() {
      return facts();
    },
    async renew(which) {
      const kind = codes.find(({ key }) => key === which);
      if (!kind) throw olderAgent();
      if (kind.fixed !== undefined) {
        const message = `${kind.variable} or the configuration gives the code, and would win over a new one.`;
        throw invalidInput(message, 'Remove it there, restart the agent if it is running, and run this again.');
      }
      const change = { [which]: kind.generate(), ...(which === 'code' && { generated: true }) };
      await writes.run(() => update(change).then(publish));
    },
    async noteCodeUsed() {
      const { code } = stored;
      if (!isCodeUnknown()) return;
      await writes.run(async () => {
        if (stored.code === code) await update({ generated: false });
        await publish();
      });
    },
    idle: () => writes.idle(),
  };
}
