import {
  abortable,
  Caller,
  hasCode,
  invalidInput,
  isRecord,
  kindOf,
  NuskitError,
  openSession,
  quoted,
  sleep,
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

/** Keeps a session with one device, and makes a new one when it is needed after a loss. */
export class DeviceConnection {
  readonly #options: ConnectionOptions;
  readonly #closing = new AbortController();
  #session: LiveSession;
  #reconnecting: Promise<LiveSession> | undefined;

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

  /** The open session, after reconnecting if there is none. Callers that wait together share one attempt. */
  async session(signal: AbortSignal | undefined): Promise<LiveSession> {
    throwIfAborted(this.#closing.signal);
    throwIfAborted(signal);
    if (this.#session.channel.isOpen) return this.#session;
    this.#reconnecting ??= this.#reconnect().finally(() => (this.#reconnecting = undefined));
    return abortable(this.#reconnecting, signal);
  }

  async close(): Promise<void> {
    this.#closing.abort(new NuskitError('cancelled', 'The connection was closed.', 'Connect again.'));
    await this.#reconnecting?.catch(() => undefined);
    const { channel, link } = this.#session;
    // Nobody waits for what is still queued, so a peer that has gone is not waited for either.
    const stopWaiting = this.#options.clock.after(3000, () => void link.close());
    await channel.close();
    stopWaiting();
    await link.close();
  }

  async #reconnect(): Promise<LiveSession> {
    const { clock, reconnectMs, report } = this.#options;
    const { device, channel, link } = this.#session;
    const loss = await channel.closed;
    await link.close();
    report({ step: 'reconnecting', message: loss ? 'The link was lost: reconnecting' : 'Reconnecting' });

    let latest: NuskitError | undefined = loss;
    const onTimeout = (): NuskitError =>
      new NuskitError(
        'link-lost',
        `The link was lost, and the device could not be reached again within ${reconnectMs / 1000} s. ${latest?.message ?? ''}`.trim(),
        'Check that the device has power, move closer, and try again.',
      );
    return withDeadline({ ms: reconnectMs, onTimeout, signal: this.#closing.signal, clock }, async (signal) => {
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
          latest = toNuskitError(error);
        }
        // Handshakes that a bad link cut short count as guesses, so even the owner may be told to wait.
        await sleep(Number(latest.details?.retryAfterMs ?? RETRY_PAUSE_MS), { signal, clock });
      }
    });
  }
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
