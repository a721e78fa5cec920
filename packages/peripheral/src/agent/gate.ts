import {
  Alarm,
  listenForOpenings,
  NuskitError,
  readSessionRequest,
  type Channel,
  type Clock,
  type Credential,
  type DeviceIdentity,
  type Link,
  type Opening,
  type Random,
} from '@nuskit/protocol';
import { BehaviorSubject, distinctUntilChanged, map, Subject, type Observable } from 'rxjs';
import type { Log } from '../host/log.ts';
import { Throttle } from './throttle.ts';

const HANDSHAKE_MS = 12_000;
/** A link with no session is closed after this long: a connected stranger can keep a device from advertising. */
const UNUSED_LINK_MS = 20_000;
const MAX_LINKS = 64;

export interface GateOptions {
  readonly identity: DeviceIdentity;
  readonly credential: () => Credential;
  readonly clock: Clock;
  readonly random: Random;
  readonly log: Log;
  /** Takes over a session whose peer has proved that it knows the code. */
  readonly serve: (channel: Channel) => void;
  /** Must end whatever outlives a session, since the code that allowed it has been replaced. */
  readonly onRevoked?: (error: NuskitError) => void;
}

/** Who has the one session. `channel` is missing for a way in with a protocol of its own. */
interface Holder {
  readonly link?: Link;
  readonly channel?: Channel;
}

/** Decides who gets a session: one peer at a time, and only with the code. */
export class Gate {
  readonly throttle: Throttle;
  readonly #options: GateOptions;
  readonly #links = new Set<Link>();
  readonly #holder = new BehaviorSubject<Holder | undefined>(undefined);
  /** The peer that waits for the shared allowance. The next guess is kept for it, so that a flood cannot starve it. */
  #nextInLine: { link: Link; until: number } | undefined;
  readonly #sessionEnds = new Subject<void>();
  readonly #sessionStarts = new Subject<void>();
  #isClosed = false;

  readonly inSession: Observable<boolean> = this.#holder.pipe(map(Boolean), distinctUntilChanged());
  /** Each time that a peer has proved the code. */
  readonly sessionStarts: Observable<void> = this.#sessionStarts.asObservable();
  /** The end of each session whose peer proved the code, just before `inSession` says so. */
  readonly sessionEnds: Observable<void> = this.#sessionEnds.asObservable();

  constructor(options: GateOptions) {
    this.#options = options;
    this.throttle = new Throttle(options.clock);
  }

  accept(link: Link): void {
    if (this.#isClosed) return void link.close();
    this.#links.add(link);
    if (this.#links.size > MAX_LINKS)
      void [...this.#links].find((other) => other !== this.#holder.value?.link)?.close();

    const unused = new Alarm(this.#options.clock, () => void link.close());
    const startCounting = (): void => {
      if (this.#links.has(link)) unused.set(UNUSED_LINK_MS);
    };
    startCounting();
    listenForOpenings(link, this.#options.clock).subscribe({
      next: (opening) => {
        if (this.#holder.value) {
          startCounting();
          return opening.busy();
        }
        const channel = this.#admit(link, opening);
        if (channel) unused.clear();
        void channel?.closed.then(startCounting);
      },
      complete: () => {
        unused.clear();
        this.#links.delete(link);
      },
    });
  }

  /** Takes the one session for a way in such as the text console. Gives its release, or nothing if it is taken. */
  claim(): (() => void) | undefined {
    return this.#holder.value || this.#isClosed ? undefined : this.#hold({});
  }

  /** Ends the session in good order, after the replies that are on their way. */
  endSession(): void {
    void this.#holder.value?.channel?.close();
  }

  /** Ends the session, or the handshake, that began under a code which has now been replaced. */
  revokeSession(): void {
    const error = new NuskitError('wrong-code', 'The setup code was replaced.', 'Connect with the new code.');
    this.#options.onRevoked?.(error);
    this.#holder.value?.channel?.abort(error);
  }

  /** Lets the present client have the replies that are on their way, and closes every link. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#holder.value?.channel?.close();
    await Promise.all([...this.#links].map((link) => link.close()));
    this.#holder.complete();
    this.#sessionStarts.complete();
    this.#sessionEnds.complete();
  }

  #hold(holder: Holder): () => void {
    this.#holder.next(holder);
    return () => {
      if (this.#holder.value === holder) this.#holder.next(undefined);
    };
  }

  #admit(link: Link, opening: Opening): Channel | undefined {
    const { identity, credential, clock, random, log, serve } = this.#options;
    const request = this.#isClosed
      ? undefined
      : readSessionRequest(opening, { identity, credential: credential(), random });
    if (!request) return undefined;
    const penalty = this.throttle.penaltyOf(link.peer);
    if (penalty > 0) {
      request.throttle(penalty);
      return undefined;
    }
    if (!this.#takeTurn(link)) {
      opening.busy();
      return undefined;
    }

    this.throttle.count(link.peer);
    const { channel, secured } = request.answer();
    const release = this.#hold({ link, channel });
    const stalled = new NuskitError('timeout', 'The peer stalled the handshake.', 'Connect again.');
    const stopWaiting = clock.after(HANDSHAKE_MS, () => channel.abort(stalled));
    let isProven = false;
    void channel.closed.then(() => {
      if (isProven) this.#sessionEnds.next();
      release();
    });
    void secured.then(async (session) => {
      stopWaiting();
      if (!session) return log('warning', `${link.peer} did not prove that it knows the setup code`);
      isProven = true;
      this.throttle.clear(link.peer);
      log('info', `session with ${link.peer} started`);
      this.#sessionStarts.next();
      serve(session);
      const fault = await session.closed;
      log('info', `session with ${link.peer} ended${fault ? `: ${fault.message}` : ''}`);
    });
    return channel;
  }

  #takeTurn(link: Link): boolean {
    const now = this.#options.clock.now();
    const waiting = this.#nextInLine;
    if (waiting && waiting.link !== link && now < waiting.until) return false;
    const wait = this.throttle.sharedWait();
    // A client repeats its opening well within a second.
    this.#nextInLine = wait > 0 ? { link, until: now + wait + 1000 } : undefined;
    return wait === 0;
  }
}
