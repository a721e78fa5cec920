import { channel } from 'node:diagnostics_channel';
import { hasCode, onAbort, throwIfAborted, type NuskitError } from '@nuskit/protocol';
import { distinctUntilChanged, Observable, share, ReplaySubject, Subject, Subscription } from 'rxjs';
import { MessageFlag, MessageType, type Message } from './codec.ts';
import { BusConnection, noBus } from './connection.ts';
import { ExportedObjects } from './exported-objects.ts';
import { matches, ruleText, type Signal, type SignalRule } from './signal-rule.ts';
import { openSocketTransport, systemBusAddress, type OpenTransport } from './transport.ts';
import { DBUS, DBusError, ignoring } from './values.ts';

export interface Call {
  destination: string;
  path: string;
  interface: string;
  member: string;
  signature?: string;
  body?: readonly unknown[];
}

export interface CallOptions {
  signal?: AbortSignal;
  /** Default: 25 seconds. Running out fails with the D-Bus error `NoReply`. */
  timeoutMs?: number;
}

export interface BusOptions {
  /** Default: `DBUS_SYSTEM_BUS_ADDRESS`, or the usual socket. */
  address?: string;
  signal?: AbortSignal;
  transport?: OpenTransport;
}

const CALL_TIMEOUT_MS = 25_000;
/** What `--verbose` shows. */
const trace = channel('nuskit');
const DAEMON = { destination: DBUS, path: '/org/freedesktop/DBus', interface: DBUS };

/** Connects to the system bus. Fails with `no-bus` or `bluetooth-not-permitted`. */
export async function connectBus({ address, signal, transport }: BusOptions = {}): Promise<Bus> {
  throwIfAborted(signal);
  const bus = new Bus(address ?? systemBusAddress(), transport ?? openSocketTransport);
  try {
    [bus.name] = await bus.call<[string]>({ ...DAEMON, member: 'Hello' }, { signal, timeoutMs: 10_000 });
    return bus;
  } catch (error) {
    bus.close();
    throw error instanceof DBusError ? noBus(`The system bus does not answer: ${error.message}`, error) : error;
  }
}

/**
 * One connection to the bus. Arrays of bytes are `Uint8Array`s, dictionaries are objects, structures are arrays,
 * 64-bit integers arrive as bigints, and variants are `Variant`s both ways.
 *
 * A call fails with a `DBusError`, or with a `NuskitError` when it is aborted or the bus is gone.
 */
export class Bus {
  /** This connection's unique name. */
  name = '';
  readonly objects = new ExportedObjects((message) => this.#send(message));

  #reportClosed: (fault: NuskitError | undefined) => void = () => undefined;
  /** Resolves with `no-bus` when the bus dies, or with nothing after `close`. Every Observable then completes. */
  readonly closed = new Promise<NuskitError | undefined>((resolve) => (this.#reportClosed = resolve));

  readonly #connection: BusConnection;
  readonly #awaited = new Map<number, (answer: Message | NuskitError) => void>();
  readonly #signals = new Subject<Signal>();
  readonly #owners = new Map<string, Observable<string | undefined>>();
  #ended: NuskitError | undefined;

  constructor(address: string, transport: OpenTransport) {
    this.#connection = new BusConnection(address, transport, {
      message: (message) => this.#dispatch(message),
      end: (fault) => this.#end(fault),
    });
  }

  /** Calls a method, and gives the reply's values. `Reply` is taken on trust. */
  call<Reply extends unknown[] = unknown[]>(call: Call, options: CallOptions = {}): Promise<Reply> {
    return new Promise((resolve, reject) =>
      this.request<Reply>(call, options).subscribe({ next: resolve, error: reject }),
    );
  }

  /** Like `call`, but the reply keeps its place among signals, which a promise would let overtake it. */
  request<Reply extends unknown[] = unknown[]>(call: Call, options: CallOptions = {}): Observable<Reply> {
    const { signal, timeoutMs = CALL_TIMEOUT_MS } = options;
    return new Observable((subscriber) => {
      throwIfAborted(signal);
      if (this.#ended) throw this.#ended;
      const serial = this.#connection.send({ ...call, type: MessageType.call, flags: 0 });
      const sentAt = Date.now();
      this.#awaited.set(serial, (answer) => {
        if (answer instanceof Error) return subscriber.error(answer);
        // WriteValue carries every packet of a link, and would drown the rest.
        if (trace.hasSubscribers && (answer.errorName ?? call.member !== 'WriteValue')) {
          trace.publish(
            `D-Bus ${call.interface}.${call.member}: ${answer.errorName ?? 'ok'}, ${Date.now() - sentAt} ms`,
          );
        }
        const [text] = answer.body ?? [];
        if (answer.errorName)
          return subscriber.error(new DBusError(answer.errorName, typeof text === 'string' ? text : ''));
        subscriber.next(answer.body as Reply);
        subscriber.complete();
      });
      const timer = setTimeout(() => {
        subscriber.error(
          new DBusError(`${DBUS}.Error.NoReply`, `${call.member} got no answer in ${timeoutMs / 1000} s.`),
        );
      }, timeoutMs);
      subscriber.add(onAbort(signal, (error) => subscriber.error(error)));
      return () => {
        clearTimeout(timer);
        this.#awaited.delete(serial);
      };
    });
  }

  /**
   * Signals that fit `rule`, from the present owner of `rule.sender` only. The rule is sent on subscribing and released
   * on unsubscribing. The bus takes a connection's messages in order, so it is in place for any call made afterwards.
   */
  signals(rule: SignalRule): Observable<Signal> {
    return new Observable((subscriber) => {
      const subscription = new Subscription();
      let sender: string | undefined = rule.sender;
      if (sender !== DBUS && !sender.startsWith(':')) {
        subscription.add(this.owner(sender).subscribe((owner) => (sender = owner)));
      }
      const match = (member: string): Call => ({ ...DAEMON, member, signature: 's', body: [ruleText(rule)] });
      subscription.add(
        this.request(match('AddMatch')).subscribe({
          // Going on without the signals would be a silent hang.
          error: (error: Error) => this.#end(noBus(`The system bus refused a subscription: ${error.message}`, error)),
        }),
      );
      subscription.add(
        this.#signals.subscribe({
          next: (signal) => {
            if (signal.sender === sender && matches(rule, signal)) subscriber.next(signal);
          },
          complete: () => subscriber.complete(),
        }),
      );
      subscription.add(() => {
        this.#send({ ...match('RemoveMatch'), type: MessageType.call, flags: MessageFlag.noReplyExpected });
      });
      return subscription;
    });
  }

  /** The unique name that owns `name`, or undefined while nobody does: first as it is now, then at each change. */
  owner(name: string): Observable<string | undefined> {
    const known = this.#owners.get(name);
    if (known) return known;
    const owner = new Observable<string | undefined>((subscriber) => {
      const subscription = this.signals({ sender: DBUS, member: 'NameOwnerChanged', arg0: name }).subscribe({
        next: ({ body }) => subscriber.next(body[2] === '' ? undefined : (body[2] as string)),
        complete: () => subscriber.complete(),
      });
      subscription.add(
        this.request<[string]>({ ...DAEMON, member: 'GetNameOwner', signature: 's', body: [name] }).subscribe({
          next: ([unique]) => subscriber.next(unique),
          error: (error) => {
            if (!hasCode(error, 'no-bus')) subscriber.next(undefined);
          },
        }),
      );
      return subscription;
    }).pipe(distinctUntilChanged(), share({ connector: () => new ReplaySubject(1) }));
    this.#owners.set(name, owner);
    return owner;
  }

  /** Who owns `name` now. */
  async ownerNow(name: string, options?: CallOptions): Promise<string | undefined> {
    const call = { ...DAEMON, member: 'GetNameOwner', signature: 's', body: [name] };
    return (await this.call<[string]>(call, options).catch(ignoring('NameHasNoOwner')))?.[0];
  }

  /** Hangs up. The bus then releases every rule and name, and daemons drop what this connection registered. */
  close(): void {
    this.#end(undefined);
  }

  #send(message: Omit<Message, 'serial'>): void {
    if (!this.#ended) this.#connection.send(message);
  }

  #dispatch(message: Message): void {
    if (this.#ended) return;
    if (message.type === MessageType.call) this.objects.answer(message);
    else if (message.type === MessageType.signal) this.#signals.next(message as Message & Signal);
    else this.#awaited.get(message.replySerial ?? 0)?.(message);
  }

  #end(fault: NuskitError | undefined): void {
    if (this.#ended) return;
    this.#ended = fault ?? noBus('The connection to the system bus is closed.');
    this.#connection.close();
    this.#reportClosed(fault);
    for (const settle of [...this.#awaited.values()]) settle(this.#ended);
    this.#signals.complete();
  }
}
