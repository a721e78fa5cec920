import { join } from 'node:path';
import { generateSetupCode, messageOf, NuskitError, PERMISSIONS, systemClock, type Credential } from '@nuskit/protocol';
import {
  combineLatest,
  distinctUntilChanged,
  filter,
  firstValueFrom,
  merge,
  ReplaySubject,
  throwIfEmpty,
  type Observable,
} from 'rxjs';
import { createAgent, type Agent, type AgentParts } from '../agent/agent.ts';
import { AvailabilityPolicy } from './availability.ts';
import { FolderInbox } from '../backends/files/folder-inbox.ts';
import type { OwnLog } from '../backends/logs/own-log.ts';
import { LEDGER_FORMAT } from '../agent/provisioning/ledger.ts';
import { STEP_INPUTS_FORMAT } from '../agent/provisioning/step-inputs.ts';
import { claimOrAsk, type Claim } from './claim.ts';
import { fileStore } from '../host/file-store.ts';
import { defaultStateDir, folderKind, prepareStateDir, removeDrafts, STATE_FILES } from '../host/state-folder.ts';
import { openIdentity, type Identity } from '../identity/identity.ts';
import type { OpenWay } from '../access/way.ts';
import { WAYS } from '../access/ways.ts';
import type { Log } from '../host/log.ts';
import { openBackends } from './backends.ts';
import type { AgentOptions, AgentState } from './options.ts';
import { checkOptions } from './configuration.ts';
import { checkTransports, openTransports, type Own } from './transports.ts';

/** An agent that has its state and its backends, and may still be waiting for Bluetooth. */
export interface Launched {
  readonly identity: Identity;
  /** Completes when the agent has closed. */
  readonly state: Observable<AgentState>;
  /** Gives the addresses once it accepts clients, or none once it has chosen not to. */
  readonly ready: Promise<readonly string[]>;
  readonly openWindow: (ms?: number) => void;
  readonly close: () => Promise<void>;
}

async function claimFolder(stateDir: string, { simulate, signal }: AgentOptions, own: Own, log: Log): Promise<Claim> {
  const simulated = simulate !== undefined;
  const claim = await claimOrAsk(stateDir, { command: 'describe' }, signal);
  if ('pid' in claim) {
    const hint = `Stop it${simulated ? '' : ' ("sudo systemctl stop nuskit-agent")'}, or name another folder with --state-dir.`;
    throw new NuskitError('state-unusable', `Another agent, process ${claim.pid}, is using ${stateDir}.`, hint);
  }
  own(() => claim.release());
  if (claim.fault) log('warning', `commands cannot reach this agent: no socket in ${stateDir} (${claim.fault})`);

  const kind = folderKind(stateDir, log);
  const wasSimulated = (await kind.read())?.simulated;
  if (simulated && wasSimulated === false) {
    const message = `${stateDir} holds a real device's state, which a simulation must not touch.`;
    throw new NuskitError('state-unusable', message, 'Name another folder with --state-dir.');
  }
  try {
    if (wasSimulated !== simulated) await kind.write({ simulated });
    await removeDrafts(stateDir);
  } catch (error) {
    log('error', messageOf(error));
  }
  return claim;
}

function assembleAgent(
  { stateDir, identity, ownLog }: { stateDir: string; identity: Identity; ownLog: OwnLog | undefined },
  backends: Pick<AgentParts, 'network' | 'system' | 'path' | 'checks'>,
  options: AgentOptions,
  log: Log,
): Promise<Agent> {
  const { methods = {}, allow = {}, files = {}, simulate, identify } = options;
  const { id, name, open } = identity.facts;
  const blink = identify ?? (simulate && (() => log('info', 'identify: a real device would blink now')));
  const folders = files.folders?.length ? files.folders : [join(stateDir, 'files')];
  return createAgent({
    ...backends,
    methods: new Map(Object.entries(methods)),
    identify: blink && (() => Promise.resolve().then(blink)),
    forbidden: PERMISSIONS.filter((permission) => allow[permission] === false),
    granted: PERMISSIONS.filter((permission) => allow[permission] === true),
    identity: { id, name },
    credential: (): Credential => (open ? { open } : { code: identity.facts.code }),
    ledger: fileStore(join(stateDir, STATE_FILES.ledger), LEDGER_FORMAT, log),
    stepInputs: fileStore(join(stateDir, STATE_FILES.stepInputs), STEP_INPUTS_FORMAT, log),
    files: new FolderInbox(folders, files.maxBytes, join(stateDir, STATE_FILES.staged)),
    streams: async () => (await import('./stream-kinds.ts')).agentStreams(options, { ...backends, folders, ownLog }),
    log,
  });
}

/** Starts everything, and does not wait for Bluetooth. Each of `networkChanges` replaces the networks of `simulate`. */
export async function launchAgent(
  given: AgentOptions,
  networkChanges?: Observable<NonNullable<AgentOptions['simulate']>>,
): Promise<Launched> {
  const options = checkOptions(given);
  checkTransports(options);
  const ownLog = options.simulate && new (await import('../backends/logs/own-log.ts')).OwnLog();
  const log: Log = (level, message) => {
    ownLog?.add(level, message);
    options.log?.(level, message);
  };
  const state = new ReplaySubject<AgentState>(1);
  const owned: Parameters<Own>[0][] = [() => state.complete()];
  const own: Own = (close) => owned.unshift(close);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= (async () => {
      for (const step of owned) await step();
    })());

  try {
    const stateDir = await prepareStateDir(options.stateDir ?? defaultStateDir(options.simulate !== undefined));
    const claim = await claimFolder(stateDir, options, own, log);
    const identity = await openIdentity(stateDir, options, log);
    const backends = await openBackends(stateDir, options, log, networkChanges);
    own(() => backends.network.close());
    const { checks, online } = options.checks?.length
      ? (await import('./checks.ts')).openChecks(options, backends.network.online, log)
      : {};
    const agent = await assembleAgent({ stateDir, identity, ownLog }, { ...backends, checks }, options, log);
    agent.gate.sessionStarts.subscribe(() => {
      identity.noteCodeUsed().catch((error: unknown) => log('warning', messageOf(error)));
    });
    own(() => identity.idle());
    const { activity } = agent;
    const visits = merge(agent.outcomes, agent.gate.sessionEnds);
    const policy = new AvailabilityPolicy({
      ...options,
      ...backends,
      online,
      activity,
      visits,
      clock: systemClock,
      log,
    });
    const { isAvailable, isWindowOpen } = policy;
    const ways: OpenWay[] = [];
    for (const way of WAYS) {
      const mode = options[way.name];
      if (!mode) continue;
      // While a way is on, the identity has its code. A random one would let nobody in.
      const code = (): string => (way.code && identity.facts[way.code.key]) ?? generateSetupCode();
      ways.push(await way.load({ agent, mode, code, isWindowOpen, ways, log }));
    }
    const addresses = await openTransports({ agent, ways, isAvailable, own, stateDir, log }, options).finally(() =>
      // Before the transports, which carry the last reply to the client.
      own(async () => {
        policy.close();
        await agent.close();
        for (const way of ways) await way.close?.();
      }),
    );
    if (options.open) {
      log('warning', 'running with no setup code: sessions are encrypted, but anyone in range can set this device up');
    }

    let current: AgentState = 'waiting';
    const following = combineLatest([activity, isAvailable, addresses], (doing, isOn, reachable): AgentState => {
      if (doing !== 'idle') return doing;
      if (!isOn) return 'dormant';
      return reachable ? 'available' : 'waiting';
    })
      .pipe(distinctUntilChanged())
      .subscribe({ next: (next) => state.next((current = next)), error: () => undefined });
    own(() => following.unsubscribe());

    const ready = firstValueFrom(
      combineLatest([addresses, state]).pipe(
        filter(([reachable, now]) => reachable !== undefined || now === 'dormant'),
        throwIfEmpty(() => new NuskitError('interrupted', 'The agent stopped before it was ready.', 'Start it again.')),
      ),
    ).then(([reachable = []]) => {
      policy.openWindow(policy.windowMs);
      return reachable;
    });
    // Whoever needs the failure awaits `ready`, perhaps only after it has failed.
    ready.catch(() => undefined);

    claim.answer(async (request) => {
      const codeBefore = identity.facts.code;
      if (request.command === 'renew') {
        await identity.renew(request.which).finally(() => {
          if (request.which === 'code' && identity.facts.code !== codeBefore) agent.gate.revokeSession();
          for (const way of ways) way.recheckCode?.();
        });
      }
      if (request.command === 'stop') await close();
      const windowMs = request.command === 'open' ? policy.openWindow(request.ms) : undefined;
      return { ...identity.facts, pid: process.pid, state: current, windowMs };
    });
    return { identity, state, ready, openWindow: (ms) => void policy.openWindow(ms), close };
  } catch (error) {
    await close();
    throw error;
  }
}
