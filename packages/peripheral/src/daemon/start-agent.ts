import { join } from 'node:path';
import { checkDeviceName, checkNewSetupCode, invalidInput, parseUdpAddress, type Credential } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import { createAgent, type Activity, type Agent } from '../agent/agent.ts';
import { PERMISSIONS } from '../agent/device.ts';
import { FolderInbox } from '../files/folder-inbox.ts';
import { LEDGER_FORMAT } from '../provisioning/ledger.ts';
import { fileStore } from '../state/file-store.ts';
import { defaultStateDir, prepareStateDir } from '../state/folder.ts';
import { defaultName, loadIdentity, storedCode } from '../state/identity.ts';
import { serveBluetooth } from '../transports/bluetooth.ts';
import { listenUdp } from '../transports/udp.ts';
import { openBackends } from './backends.ts';
import type { AgentOptions } from './options.ts';

export const LEDGER_FILE = 'requests.json';

/** An agent that accepts clients. */
export interface RunningAgent {
  readonly id: string;
  readonly name: string;
  /** Each works as DEVICE. */
  readonly addresses: readonly string[];
  /** What it is doing now, and then each change. */
  readonly activity: Observable<Activity>;
  /** Rolls back a change that is not saved yet, disconnects, and stops advertising. */
  close(): Promise<void>;
}

/** Starts the agent in this process, as `nuskit-agent run` does. Resolves once it accepts clients. */
export async function startAgent(options: AgentOptions = {}): Promise<RunningAgent> {
  const { log = () => undefined, listen = [], simulate, open, allow = {}, files = {} } = options;
  const fixedCode = options.code === undefined ? undefined : checkNewSetupCode(options.code);
  if (open && fixedCode !== undefined)
    throw invalidInput('There is both a setup code and `open`.', 'Give one of them.');
  if (options.name !== undefined) checkDeviceName(options.name);
  listen.forEach(parseUdpAddress);

  const stateDir = await prepareStateDir(options.stateDir ?? defaultStateDir(simulate !== undefined));
  const stored = await loadIdentity(stateDir, log, { firstCode: fixedCode });
  let code = stored.code;
  const credential = (): Credential => (open ? { open } : { code: fixedCode ?? (code = storedCode(stateDir) ?? code) });
  const identify = options.identify ?? (simulate && (() => log('info', 'identify: a real device would blink now')));

  const { network, system } = await openBackends(stateDir, options, log);
  const transports: { address: string; close(): Promise<void> }[] = [];
  let agent: Agent | undefined;
  const close = async (): Promise<void> => {
    await agent?.close();
    await Promise.all([network, ...transports.splice(0)].map((part) => part.close()));
  };

  try {
    const created = (agent = await createAgent({
      identity: { id: stored.id, name: options.name ?? defaultName(stored) },
      credential,
      network,
      system,
      ledger: fileStore(join(stateDir, LEDGER_FILE), LEDGER_FORMAT, log),
      files: new FolderInbox(files.folders?.length ? files.folders : [join(stateDir, 'files')], files.maxBytes),
      methods: new Map(Object.entries(options.methods ?? {})),
      identify: identify && (async () => identify()),
      forbidden: PERMISSIONS.filter((name) => allow[name] === false),
      log,
    }));
    for (const url of listen) transports.push(await listenUdp(url, (link) => created.gate.accept(link)));
    if (listen.length === 0) transports.push(await serveBluetooth(created, options));
    if (open)
      log('warning', 'running with no setup code: sessions are encrypted, but anyone in range can set this device up');
    return {
      ...created.identity,
      addresses: transports.map(({ address }) => address),
      activity: created.activity,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
