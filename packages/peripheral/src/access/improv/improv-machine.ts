import { Alarm, concat, hasCode, systemClock, TaskQueue, toNuskitError, utf8, type Clock } from '@nuskit/protocol';
import {
  decodeImprovPacket,
  encodeImprovPacket,
  encodeImprovStrings,
  IMPROV_CAPABILITY,
  IMPROV_COMMAND,
  IMPROV_ERROR,
  IMPROV_STATE,
  type ImprovPacket,
} from '@nuskit/protocol/improv';
import { BehaviorSubject, of, Subject, type Observable, type Subscription } from 'rxjs';
import type { Agent } from '../../agent/agent.ts';
import type { Log } from '../../host/log.ts';
import { applyPlan, joinSeenOrHidden } from '../join-wifi.ts';
import { deviceInfoResult, readHostname, readWifiSettings, scanResult } from './requests.ts';

/** A command whose next part has not come by now is given up, so that it cannot spoil the one after it. */
const NEXT_WRITE_MS = 5000;
/** How long an outcome stays to be read, by a client whose link the join broke. */
const OUTCOME_MS = 60_000;
const MAX_QUEUED_COMMANDS = 4;
/** Anyone in range can ask, and each blink may start a process. */
const IDENTIFY_EVERY_MS = 5000;

export interface ImprovOptions {
  /** Whether commands that change the device are allowed now. False until it first emits. Default: always. */
  readonly authorised?: Observable<boolean>;
  readonly log?: Log;
  readonly clock?: Clock;
}

/** A command that ends in one of Improv's errors. */
class Refusal extends Error {
  readonly errorState: number;

  constructor(errorState: number) {
    super(`Improv error ${errorState}`);
    this.errorState = errorState;
  }
}

/** Improv's states and commands over the agent's own transaction. It does no I/O: writes go in, and values come out. */
export class ImprovMachine {
  readonly state = new BehaviorSubject<number>(IMPROV_STATE.authorisationRequired);
  readonly error = new BehaviorSubject<number>(IMPROV_ERROR.none);
  /** Each result, as a whole packet. */
  readonly results = new Subject<Uint8Array>();
  readonly capabilities: number;

  readonly #agent: Agent;
  readonly #log: Log;
  readonly #clock: Clock;
  readonly #authorisation: Subscription;
  readonly #outcomeShown: Alarm;
  readonly #closing = new AbortController();
  /** By peer. */
  readonly #unfinished = new Map<string, { bytes: Uint8Array; stopWaiting: () => void }>();
  #isAuthorised = false;
  #phase: 'ready' | 'provisioning' | 'provisioned' = 'ready';
  #identifiedAt = -Infinity;
  #deviceInfo: Uint8Array | undefined;
  readonly #queue = new TaskQueue();

  constructor(agent: Agent, { authorised = of(true), log = () => undefined, clock = systemClock }: ImprovOptions = {}) {
    this.#agent = agent;
    this.#log = log;
    this.#clock = clock;
    const { allows } = agent.device;
    this.capabilities =
      IMPROV_CAPABILITY.deviceInfo |
      IMPROV_CAPABILITY.scan |
      (allows.includes('identify') ? IMPROV_CAPABILITY.identify : 0) |
      (allows.includes('hostname') ? IMPROV_CAPABILITY.hostname : 0);
    this.#outcomeShown = new Alarm(clock, () => {
      this.#setError(IMPROV_ERROR.none);
      this.#enter('ready');
    });
    this.#authorisation = authorised.subscribe((isAuthorised) => {
      this.#isAuthorised = isAuthorised;
      this.#enter(this.#phase);
    });
  }

  /** Takes one write to the command characteristic. */
  write(written: Uint8Array, from: { peer: string; mtu: number }): void {
    if (this.#closing.signal.aborted || written.length === 0) return;
    const bytes = concat(this.#unfinished.get(from.peer)?.bytes ?? new Uint8Array(0), written);
    this.forget(from.peer);
    const packet = decodeImprovPacket(bytes);
    if (packet === 'incomplete') {
      const stopWaiting = this.#clock.after(NEXT_WRITE_MS, () => {
        this.forget(from.peer);
        this.#enqueue('invalid', from);
      });
      this.#unfinished.set(from.peer, { bytes, stopWaiting });
    } else {
      this.#enqueue(packet, from);
    }
  }

  /** Drops the part of a command that a peer has sent. */
  forget(peer: string): void {
    this.#unfinished.get(peer)?.stopWaiting();
    this.#unfinished.delete(peer);
  }

  close(): void {
    this.#closing.abort();
    this.#authorisation.unsubscribe();
    this.#outcomeShown.clear();
    for (const peer of this.#unfinished.keys()) this.forget(peer);
    for (const subject of [this.state, this.error, this.results]) subject.complete();
  }

  /** Every client hears every error, so a command waits its turn: its error would pass for the running one's. */
  #enqueue(packet: ImprovPacket | 'invalid', from: { peer: string; mtu: number }): void {
    if (this.#queue.size < MAX_QUEUED_COMMANDS) void this.#queue.run(() => this.#answer(packet, from));
  }

  async #answer(packet: ImprovPacket | 'invalid', { peer, mtu }: { peer: string; mtu: number }): Promise<void> {
    if (this.#closing.signal.aborted) return;
    this.#setError(IMPROV_ERROR.none);
    try {
      if (packet === 'invalid') throw new Refusal(IMPROV_ERROR.invalidPacket);
      const data = await this.#run(packet, peer, mtu);
      if (data) this.results.next(encodeImprovPacket({ command: packet.command, data }));
    } catch (error) {
      if (!(error instanceof Refusal)) this.#log('warning', `an Improv command failed: ${toNuskitError(error).code}`);
      this.#setError(error instanceof Refusal ? error.errorState : IMPROV_ERROR.unknown);
    }
  }

  async #run({ command, data }: ImprovPacket, peer: string, mtu: number): Promise<Uint8Array | undefined> {
    const { device, identity } = this.#agent;
    if (command === IMPROV_COMMAND.wifi) return this.#join(data, peer);
    if (command === IMPROV_COMMAND.deviceInfo) {
      return (this.#deviceInfo ??= deviceInfoResult(identity.name, (await device.status()).model));
    }
    if (command === IMPROV_COMMAND.hostname && this.capabilities & IMPROV_CAPABILITY.hostname) {
      return this.#hostname(data);
    }
    if (command === IMPROV_COMMAND.identify && this.capabilities & IMPROV_CAPABILITY.identify) {
      if (this.#clock.now() - this.#identifiedAt < IDENTIFY_EVERY_MS) return undefined;
      this.#identifiedAt = this.#clock.now();
      // Not awaited: a device may blink for many seconds, and the command has no result.
      device.identify().catch((error: unknown) => this.#log('warning', `identify: ${toNuskitError(error).code}`));
      return undefined;
    }
    if (command !== IMPROV_COMMAND.scan) throw new Refusal(IMPROV_ERROR.unknownCommand);
    this.#requireAuthorisation();
    return scanResult(await device.networks(this.#closing.signal), mtu);
  }

  async #join(data: Uint8Array, peer: string): Promise<Uint8Array> {
    this.#requireAuthorisation();
    const wifi = readWifiSettings(data);
    if (!wifi) throw new Refusal(IMPROV_ERROR.invalidPacket);
    await this.#holdingSession(async () => {
      this.#log('info', `${peer} sent Wi-Fi settings over Improv`);
      this.#outcomeShown.clear();
      this.#enter('provisioning');
      const hasJoined = await joinSeenOrHidden(this.#agent.device, wifi, this.#closing.signal).then(
        () => true,
        () => false,
      );
      if (!this.#closing.signal.aborted) this.#outcomeShown.set(OUTCOME_MS);
      this.#enter(hasJoined ? 'provisioned' : 'ready');
      if (!hasJoined) throw new Refusal(IMPROV_ERROR.unableToConnect);
    });
    // The list could hold a URL to go on to, but nothing says that the device serves one.
    return encodeImprovStrings([]);
  }

  async #hostname(data: Uint8Array): Promise<Uint8Array> {
    this.#requireAuthorisation();
    const hostname = readHostname(data);
    if (hostname === undefined) throw new Refusal(IMPROV_ERROR.badHostname);
    if (hostname !== '') {
      const { signal } = this.#closing;
      await this.#holdingSession(() => applyPlan(this.#agent.device, { hostname }, { signal })).catch(
        (error: unknown) => {
          throw hasCode(error, 'invalid-input') ? new Refusal(IMPROV_ERROR.badHostname) : error;
        },
      );
    }
    return encodeImprovStrings([utf8((await this.#agent.device.status()).hostname)]);
  }

  async #holdingSession(work: () => Promise<unknown>): Promise<void> {
    const release = this.#agent.gate.claim();
    if (!release) throw new Refusal(IMPROV_ERROR.unknown);
    await work().finally(release);
  }

  #requireAuthorisation(): void {
    if (!this.#isAuthorised) throw new Refusal(IMPROV_ERROR.notAuthorised);
  }

  #enter(phase: 'ready' | 'provisioning' | 'provisioned'): void {
    this.#phase = phase;
    const ready = this.#isAuthorised ? IMPROV_STATE.authorised : IMPROV_STATE.authorisationRequired;
    const state = phase === 'ready' ? ready : IMPROV_STATE[phase];
    if (state !== this.state.value) this.state.next(state);
  }

  #setError(error: number): void {
    if (error !== this.error.value) this.error.next(error);
  }
}
