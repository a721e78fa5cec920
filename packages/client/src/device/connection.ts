import {
  abortable,
  Caller,
  describeStats,
  hasCode,
  invalidInput,
  isRecord,
  kindOf,
  linkLost,
  NuskitError,
  openSession,
  quoted,
  sleep,
  TaskQueue,
  throwIfAborted,
  toNuskitError,
  withDeadline,
  type Channel,
  type Clock,
  type Credential,
  type DeviceIdentity,
  type Link,
  type Progress,
  type Random,
} from '@nuskit/protocol';

const FIRST_CONNECTION_ATTEMPTS = 3;
const RETRY_PAUSE_MS = 500;

/** Makes a new link to one device: first to connect, and again whenever the link is lost. */
export type Dial = (signal: AbortSignal) => Promise<Link>;

export interface ConnectionOptions {
  readonly dial: Dial;
  readonly credential: Credential;
  readonly expectedName: string | undefined;
  readonly reconnectMs: number;
  readonly clock: Clock;
  readonly random: Random;
  readonly report: (progress: Progress) => void;
  readonly trace: ((step: string) => void) | undefined;
}

/** One authenticated session, and the link under it. */
export interface LiveSession {
  readonly link: Link;
  readonly channel: Channel;
  readonly caller: Caller;
  readonly device: DeviceIdentity;
}

/** The dialling that the callers of `session` share. */
interface Reconnection {
  readonly session: Promise<LiveSession>;
  readonly stop: AbortController;
  callers: number;
}

/** Keeps a session with one device, and makes a new one when it is needed after a loss. */
export class DeviceConnection {
  readonly #options: ConnectionOptions;
  readonly #closing = new AbortController();
  #session: LiveSession;
  /** A reconnection that was stopped winds up before the next one dials. */
  readonly #dialling = new TaskQueue();
  #reconnection: Reconnection | undefined;
  #latestFault: NuskitError | undefined;

  private constructor(options: ConnectionOptions, session: LiveSession) {
    this.#options = options;
    this.#session = session;
  }

  static async open(options: ConnectionOptions, signal = new AbortController().signal): Promise<DeviceConnection> {
    for (let attempt = 1; ; attempt++) {
      try {
        return new DeviceConnection(options, await establish(options, signal));
      } catch (error) {
        if (attempt === FIRST_CONNECTION_ATTEMPTS || !hasCode(error, 'link-lost', 'protocol-error')) throw error;
      }
      await sleep(RETRY_PAUSE_MS, { signal, clock: options.clock });
    }
  }

  get device(): DeviceIdentity {
    return this.#session.device;
  }

  /**
   * The open session, after reconnecting if there is none. Each caller waits for up to `reconnectMs`, and the dialling
   * ends when the last caller has left.
   */
  async session(signal: AbortSignal | undefined): Promise<LiveSession> {
    throwIfAborted(this.#closing.signal);
    throwIfAborted(signal);
    if (this.#session.channel.isOpen) return this.#session;
    const { clock, reconnectMs: ms } = this.#options;
    const onTimeout = (): NuskitError => unreachable(ms, this.#latestFault);
    const reconnection = (this.#reconnection ??= this.#startReconnection());
    reconnection.callers++;
    try {
      const deadline = { ms, onTimeout, signal: [signal, this.#closing.signal], clock };
      return await withDeadline(deadline, (waiting) => abortable(reconnection.session, waiting));
    } finally {
      if (--reconnection.callers === 0 && this.#reconnection === reconnection) {
        this.#reconnection = undefined;
        reconnection.stop.abort();
      }
    }
  }

  /** Says goodbye to the device. The next request makes a new session. */
  async endSession(): Promise<void> {
    await this.#session.channel.close();
  }

  async close(): Promise<void> {
    this.#closing.abort(new NuskitError('cancelled', 'The connection was closed.', 'Connect again.'));
    await this.#dialling.idle();
    const { channel, link } = this.#session;
    // Nobody waits for what is still queued, so a peer that has gone is not waited for either.
    const stopWaiting = this.#options.clock.after(3000, () => void link.close());
    await channel.close();
    stopWaiting();
    await link.close();
  }

  #startReconnection(): Reconnection {
    const stop = new AbortController();
    const session = this.#dialling
      .run(() => this.#reconnect(stop.signal), stop.signal)
      .finally(() => {
        if (this.#reconnection?.stop === stop) this.#reconnection = undefined;
      });
    return { session, stop, callers: 0 };
  }

  async #reconnect(signal: AbortSignal): Promise<LiveSession> {
    const { clock, report } = this.#options;
    const { device, channel, link } = this.#session;
    // The reconnection before this one may have succeeded just as it was stopped.
    if (channel.isOpen) return this.#session;
    const loss = (this.#latestFault = await channel.closed);
    await link.close();
    report({ step: 'reconnecting', message: loss ? 'The link was lost: reconnecting' : 'Reconnecting' });

    for (;;) {
      try {
        const session = await establish(this.#options, signal);
        if (session.device.id === device.id) return (this.#session = session);
        await session.channel.close();
        await session.link.close();
        throw anotherDevice(device);
      } catch (error) {
        throwIfAborted(signal);
        if (hasCode(error, 'wrong-code', 'wrong-device', 'code-required', 'device-is-open', 'internal')) throw error;
        this.#latestFault = toNuskitError(error);
      }
      // Handshakes that a bad link cut short count as guesses, so even the owner may be told to wait.
      await sleep(Number(this.#latestFault.details?.retryAfterMs ?? RETRY_PAUSE_MS), { signal, clock });
    }
  }
}

function unreachable(ms: number, latest: NuskitError | undefined): NuskitError {
  const message = `The link was lost, and the device could not be reached again within ${ms / 1000} s.`;
  return linkLost(`${message} ${latest?.message ?? ''}`.trim());
}

async function establish(options: ConnectionOptions, signal: AbortSignal): Promise<LiveSession> {
  const { dial, credential, expectedName, clock, random, report, trace } = options;
  throwIfAborted(signal);
  const link = await dial(signal);
  if (!isRecord(link) || typeof link.send !== 'function') {
    throw invalidInput(`The function that dials gave ${kindOf(link)}, which is no link.`, 'Return a Link from it.');
  }
  trace?.(`link up, with packets of up to ${link.maxPacketSize} bytes`);
  try {
    const onBusy = (): void => report({ step: 'waiting', message: 'The device is busy: waiting for a turn' });
    const { channel, device } = await openSession(link, credential, { signal, clock, random, onBusy });
    trace?.(`handshake done with ${quoted(device.name)}, id ${device.id}`);
    if (trace) void channel.closed.then(() => trace(`channel: ${describeStats(channel.stats)}`));
    if (expectedName === undefined || device.name === expectedName) {
      return { link, channel, device, caller: new Caller(channel) };
    }
    await channel.close();
    throw anotherName(expectedName, device);
  } catch (error) {
    trace?.(`no session: ${toNuskitError(error).code}`);
    await link.close();
    throw error;
  }
}

function anotherName(expected: string, { name, id }: DeviceIdentity): NuskitError {
  return new NuskitError(
    'wrong-device',
    `The device that answered for ${quoted(expected)} is really named ${quoted(name)}. Nothing was sent to it.`,
    'If it was renamed, use its new name. Otherwise two devices may advertise one name: `nuskit scan` shows the addresses.',
    { details: { expectedName: expected, name, id } },
  );
}

function anotherDevice({ name }: DeviceIdentity): NuskitError {
  const message = `The device that answers now is not the ${quoted(name)} from before.`;
  return new NuskitError('wrong-device', message, 'If it was reset, connect afresh.');
}
