import {
  Alarm,
  NuskitError,
  respond,
  secureRandom,
  systemClock,
  toHex,
  type Channel,
  type Clock,
  type Credential,
  type DeviceIdentity,
  type Handlers,
  type Random,
} from '@nuskit/protocol';
import { BehaviorSubject, combineLatest, distinctUntilChanged, type Observable } from 'rxjs';
import type { Check } from '../backends/checks/check.ts';
import { noFiles, type FileInbox } from '../backends/files/inbox.ts';
import type { CustomMethod } from './methods/custom-methods.ts';
import { MethodRunner } from './methods/method-runner.ts';
import type { Ledger } from './provisioning/ledger.ts';
import { Provisioner } from './provisioning/provisioner.ts';
import { StepInputs, type StoredInputs } from './provisioning/step-inputs.ts';
import { memoryStore, type Store } from '../host/store.ts';
import type { SystemBackend } from '../backends/system/backend.ts';
import type { NetworkBackend } from '../backends/wifi/backend.ts';
import type { PathProbe } from '../backends/wifi/path.ts';
import { Device } from './device.ts';
import { fileRequests } from './file-requests.ts';
import { Gate } from './gate.ts';
import type { RescueRequests } from './rescue-requests.ts';
import { forbiddenBy, type Allowance } from './permissions.ts';
import { streamRequests, type StreamMethod } from './stream-requests.ts';
import type { StreamService } from './streams/stream-server.ts';
import type { Log } from '../host/log.ts';

/** A client that asks for nothing this long gives way to others. It reconnects by itself when it next needs to. */
const IDLE_SESSION_MS = 5 * 60_000;

export interface AgentParts extends Allowance {
  readonly identity: DeviceIdentity;
  /** Asked at each handshake, so that a new code counts at once. */
  readonly credential: () => Credential;
  readonly network: NetworkBackend;
  readonly system: SystemBackend;
  /** Loaded for the first diagnosis. Without it, a diagnosis skips the gateway and DNS. */
  readonly path?: () => Promise<PathProbe>;
  readonly checks?: readonly Check[];
  /** Default: in memory. */
  readonly ledger?: Store<Ledger>;
  readonly stepInputs?: Store<StoredInputs>;
  readonly files?: FileInbox;
  readonly methods?: ReadonlyMap<string, CustomMethod>;
  readonly identify?: () => Promise<void>;
  /** Called when a client first asks for a stream. */
  readonly streams?: () => Promise<StreamService>;
  readonly log?: Log;
  readonly clock?: Clock;
  readonly random?: Random;
}

export type Activity = 'idle' | 'connected' | 'provisioning';

/** The device's end of the protocol. It does no I/O of its own, so it runs on any link, and in a browser. */
export interface Agent {
  readonly identity: DeviceIdentity;
  /** Give it every link that a transport makes. */
  readonly gate: Gate;
  readonly device: Device;
  /** The present activity, and then each change. */
  readonly activity: Observable<Activity>;
  /** Whether each change succeeded, as it ends. */
  readonly outcomes: Observable<boolean>;
  /** Rolls back a change that has not been saved yet, tells the client, and closes every link. Not the backends. */
  close(): Promise<void>;
}

/** Resolves once a change that a crash interrupted has been finished or undone, or has been found to need a retry. */
export async function createAgent(parts: AgentParts): Promise<Agent> {
  const { identity, credential, network, system, identify, files = noFiles } = parts;
  const { clock = systemClock, random = secureRandom, log = () => undefined } = parts;
  const store = parts.ledger ?? memoryStore();
  const forbidden = forbiddenBy(parts, 'open' in credential());
  const methods = new MethodRunner(parts.methods ?? new Map(), clock, log);
  const stepInputs = new StepInputs(parts.stepInputs ?? memoryStore());
  const backends = { network, system, files, methods, forbidden };
  const provisioner = await Provisioner.open({ ...backends, store, stepInputs, clock, random, log });
  const device = new Device({ ...backends, provisioner, identify });
  const pushes = fileRequests({ files, device, provisioner, clock });

  const closing = new AbortController();
  let rescueHandlers: Promise<RescueRequests> | undefined;
  const rescue = (): Promise<RescueRequests> =>
    (rescueHandlers ??= import('./rescue-requests.ts').then(({ rescueRequests }) => {
      const otherWork = (): Promise<unknown> => Promise.all([methods.idle(), pushes.idle()]);
      return rescueRequests({ device, system, provisioner, gate, otherWork, closing: closing.signal, clock, log });
    }));
  const streams = streamRequests(parts.streams, {
    clock,
    log,
    requirePermission: (name) => device.requirePermission(name),
  });

  const handlers: Omit<Handlers, StreamMethod> = {
    status: () => device.status(),
    async diagnose(params, context) {
      const [{ diagnose }, path] = await Promise.all([import('./diagnosis/diagnose.ts'), parts.path?.()]);
      const { checks = [] } = parts;
      const isOpen = 'open' in credential();
      return diagnose(
        { name: identity.name, isOpen, network, system, provisioner, path, checks, clock },
        params,
        context,
      );
    },
    async networks({ country }, { signal }) {
      if (country !== undefined) await device.setCountry(country, signal);
      // Once the country is set, it is too late to cancel.
      return { networks: await device.networks(country === undefined ? signal : undefined), country };
    },
    provision: ({ requestId, plan }, context) => device.provision(toHex(requestId), plan, context),
    async outcome({ requestId, finish }, context) {
      if (finish) await provisioner.finish();
      return provisioner.outcomeOf(toHex(requestId), context);
    },
    saved: async () => ({ networks: await network.saved() }),
    forget: ({ ssid }, { signal }) => device.forget(ssid, signal),
    identify: () => device.identify().then(() => ({})),
    boot: async (...request) => (await rescue()).boot(...request),
    reboot: async (...request) => (await rescue()).reboot(...request),
    login: async (...request) => (await rescue()).login(...request),
    ...pushes.handlers,
    call: async ({ requestId, name, input }, { signal }) => ({
      result: await methods.call(toHex(requestId), name, input, signal),
    }),
    'call.outcome': async ({ requestId }, { signal }) => ({
      result: await methods.outcomeOf(toHex(requestId), signal),
    }),
  };

  function serve(channel: Channel): void {
    const idle = new Alarm(clock, () => void channel.close());
    const openRequests = new BehaviorSubject(0);
    const watching = combineLatest([openRequests, streams.areOpen]).subscribe(([requests, hasStreams]) =>
      requests === 0 && !hasStreams && channel.isOpen ? idle.set(IDLE_SESSION_MS) : idle.clear(),
    );
    const onLoad = (open: number): void => openRequests.next(open);
    respond(
      channel,
      { ...handlers, ...streams.handlersFor(channel) },
      { onLoad, onBug: (error) => log('error', error.message) },
    );
    void channel.closed.then(() => {
      watching.unsubscribe();
      idle.clear();
      return files.suspend();
    });
  }

  const gate = new Gate({ identity, credential, clock, random, log, serve, onRevoked: streams.abortAll });
  const activity = combineLatest(
    [provisioner.isChanging, gate.inSession, streams.areOpen],
    (isChanging, inSession, hasStreams): Activity => {
      if (isChanging) return 'provisioning';
      // A stream whose link was lost must find the agent available when its client comes back.
      return inSession || hasStreams ? 'connected' : 'idle';
    },
  );
  return {
    identity,
    gate,
    device,
    activity: activity.pipe(distinctUntilChanged()),
    outcomes: provisioner.outcomes,
    async close() {
      closing.abort(new NuskitError('interrupted', "The device's agent is stopping.", 'Try again soon.'));
      methods.close();
      await provisioner.close();
      // The reply to the change that just ended must be queued before the channel closes.
      await new Promise<void>((resolve) => clock.after(0, resolve));
      streams.abortAll(
        new NuskitError('interrupted', "The device's agent is stopping.", 'Try again when it has restarted.'),
      );
      await gate.close();
      pushes.close();
      await files.suspend();
    },
  };
}
