import { readdir } from 'node:fs/promises';
import type { LabelFile } from '@nuskit/command';
import {
  checkDeviceName,
  checkEspressifCode,
  checkNewSetupCode,
  checkPage,
  DEVICE_ID_SIZE,
  generateEspressifCode,
  generateSetupCode,
  invalidInput,
  secureRandom,
  TaskQueue,
  toHex,
} from '@nuskit/protocol';
import type { Log } from '../host/log.ts';
import { BootFolder } from './boot-folder.ts';
import { spentLabels, STATE_FILES } from '../host/state-folder.ts';
import { identityStore, type StoredIdentity } from './identity-store.ts';
import type { Store } from '../host/store.ts';

/** What the owner has fixed. `AgentOptions` describes each. */
export interface IdentityOptions {
  readonly name?: string;
  readonly code?: string;
  readonly open?: boolean;
  readonly console?: boolean;
  readonly consoleCode?: string;
  readonly espressif?: boolean;
  readonly espressifCode?: string;
  readonly page?: string;
  readonly bootFolder?: string | boolean;
  readonly writeCode?: boolean;
}

/** The name and the codes that are in force. */
export interface IdentityFacts {
  readonly id: string;
  readonly name: string;
  readonly code: string;
  readonly consoleCode: string;
  /** Made when it is first needed. */
  readonly espressifCode?: string;
  readonly espressif: boolean;
  readonly open: boolean;
  readonly page?: string;
}

/** Each code, and the environment variable that can fix it. */
const CODE_VARIABLES = {
  code: 'NUSKIT_CODE',
  consoleCode: 'NUSKIT_CONSOLE_CODE',
  espressifCode: 'NUSKIT_ESPRESSIF_CODE',
};
export type WhichCode = keyof typeof CODE_VARIABLES;

/** The other codes can be overheard or talked out of an app, so neither may open what the setup code opens. */
function checkCodesDiffer({ code, consoleCode, espressifCode }: IdentityFacts): void {
  if (code === consoleCode) {
    throw invalidInput("The console's code is the setup code, and anyone in range can overhear it.", 'Use another.');
  }
  if (espressifCode === code || espressifCode === consoleCode) {
    throw invalidInput("The code for Espressif's app is the same as another of this device's codes.", 'Use another.');
  }
}

/** The options with their codes in stored form. Throws if they cannot be used. */
export function checkIdentityOptions(options: IdentityOptions): IdentityOptions {
  const [code, consoleCode] = [options.code, options.consoleCode].map((typed) =>
    typed === undefined ? undefined : checkNewSetupCode(typed),
  );
  if (options.name !== undefined) checkDeviceName(options.name);
  if (options.open && code !== undefined) {
    throw invalidInput('There is both a setup code and `open`.', 'Give one of them.');
  }
  const espressifCode = options.espressifCode === undefined ? undefined : checkEspressifCode(options.espressifCode);
  const page = options.page === undefined ? undefined : checkPage(options.page);
  return { ...options, code, consoleCode, espressifCode, page };
}

/** Who the device is. What the options give wins over what is stored. Use it only while holding the state folder. */
export class Identity {
  readonly #store: Store<StoredIdentity>;
  readonly #boot: BootFolder;
  readonly #options: IdentityOptions;
  #stored: StoredIdentity;
  readonly #writes = new TaskQueue();

  private constructor(
    store: Store<StoredIdentity>,
    boot: BootFolder,
    options: IdentityOptions,
    stored: StoredIdentity,
  ) {
    this.#store = store;
    this.#boot = boot;
    this.#options = options;
    this.#stored = stored;
  }

  /** Loads the identity or makes one, takes in `nuskit.txt`, and writes down a code that the owner cannot know. */
  static async open(stateDir: string, given: IdentityOptions, log: Log): Promise<Identity> {
    const options = checkIdentityOptions(given);
    const store = identityStore(stateDir, log);
    const boot = new BootFolder(options.bootFolder, log);
    let stored = await store.read();
    if (!stored) {
      const wasDamaged = (await readdir(stateDir)).some((name) => name.startsWith(`${STATE_FILES.identity}.damaged`));
      // Only after damage: the file may otherwise be a leftover of the device that this image was copied from.
      const noted = wasDamaged ? await boot.published() : undefined;
      const kept = noted?.code ?? options.code;
      if (wasDamaged) log('error', `made a new identity, with ${kept ? 'the same' : 'a new'} setup code`);
      stored = {
        id: toHex(secureRandom(DEVICE_ID_SIZE)),
        code: kept ?? generateSetupCode(),
        generated: kept === undefined || kept !== options.code,
        consoleCode: generateSetupCode(),
        name: noted?.name,
      };
      await store.write(stored);
    }

    const identity = new Identity(store, boot, options, stored);
    await boot.takeLabel((label) => identity.#adopt(label), spentLabels(stateDir, log));
    if (options.espressif && identity.facts.espressifCode === undefined) {
      await identity.#update({ espressifCode: generateEspressifCode() });
    }
    checkCodesDiffer(identity.facts);
    await identity.#publish();
    return identity;
  }

  get facts(): IdentityFacts {
    const [given, stored] = [this.#options, this.#stored];
    return {
      id: stored.id,
      // Six digits keep two of a few hundred devices from sharing a name.
      name: given.name ?? stored.name ?? `nuskit-${stored.id.slice(-6)}`,
      code: given.code ?? stored.code,
      consoleCode: given.consoleCode ?? stored.consoleCode,
      espressifCode: given.espressifCode ?? stored.espressifCode,
      espressif: given.espressif ?? false,
      open: given.open ?? false,
      page: given.page,
    };
  }

  async renew(which: WhichCode): Promise<void> {
    if (this.#options[which] !== undefined) {
      const message = `${CODE_VARIABLES[which]} or the configuration gives the code, and would win over a new one.`;
      throw invalidInput(message, 'Remove it there, restart the agent if it is running, and run this again.');
    }
    const fresh = which === 'espressifCode' ? generateEspressifCode() : generateSetupCode();
    await this.#change(which === 'code' ? { code: fresh, generated: true } : { [which]: fresh });
  }

  /** The owner knows the code, so it need no longer lie on the boot partition, where every local user can read it. */
  async noteCodeUsed(): Promise<void> {
    const { generated, code } = this.#stored;
    if (!generated || this.#options.code !== undefined || this.#options.open) return;
    await this.#change({ generated: false }, () => this.#stored.code === code);
  }

  /** Resolves when nothing is being written. */
  get idle(): Promise<void> {
    return this.#writes.idle();
  }

  #change(change: Partial<StoredIdentity>, stillApplies = (): boolean => true): Promise<void> {
    return this.#writes.run(async () => {
      if (stillApplies()) await this.#update(change);
      await this.#publish();
    });
  }

  async #adopt(label: LabelFile): Promise<void> {
    for (const key of ['code', 'espressifCode', 'name'] as const) {
      const [wanted, fixed] = [label[key], this.#options[key]];
      if (wanted === undefined || fixed === undefined || wanted === fixed) continue;
      throw invalidInput(`The agent is configured with another ${key}, which wins.`, 'Remove one of the two.');
    }
    checkCodesDiffer({ ...this.facts, ...label });
    await this.#update({ ...label, ...(label.code !== undefined && { generated: false }) });
  }

  async #update(change: Partial<StoredIdentity>): Promise<void> {
    const updated = { ...this.#stored, ...change };
    await this.#store.write(updated);
    this.#stored = updated;
  }

  #publish(): Promise<void> {
    const { writeCode = true, ...given } = this.#options;
    const { name, code, consoleCode, espressifCode, page } = this.facts;
    const isCodeUnknown = this.#stored.generated && given.code === undefined && !given.open;
    const isConsoleCodeUnknown = given.console && given.consoleCode === undefined;
    const isEspressifCodeUnknown = given.espressif && given.espressifCode === undefined;
    return this.#boot.publish({
      name,
      page,
      espressifCode: writeCode && isEspressifCodeUnknown ? espressifCode : undefined,
      code: writeCode && isCodeUnknown ? code : undefined,
      consoleCode: writeCode && isConsoleCodeUnknown ? consoleCode : undefined,
    });
  }
}
