import { Alarm, systemClock, TaskQueue } from '@nuskit/protocol';
import type { Observable, Subscription } from 'rxjs';
import type { Limits } from './limits.ts';

/**
 * Keeps the device on its network. After one failed key handshake NetworkManager never tries again, and the other
 * daemons wait up to many minutes. A device that is on its network, or has none saved, is never woken.
 */
export class Rejoiner {
  readonly #alarm = new Alarm(systemClock, () => void this.#looks.run(() => this.#look()));
  readonly #rejoin: (signal: AbortSignal) => Promise<boolean>;
  readonly #limits: Limits;
  readonly #watching: Subscription;
  readonly #looks = new TaskQueue();
  /** Missing while a change has the radio. */
  #turn: AbortController | undefined;
  #isDue = false;
  /** Whether the network changed after the latest check began, which may then have seen the old state. */
  #hasChanged = false;

  constructor(rejoin: (signal: AbortSignal) => Promise<boolean>, changes: Observable<unknown>, limits: Limits) {
    this.#rejoin = rejoin;
    this.#limits = limits;
    this.#watching = changes.subscribe(() => {
      this.#hasChanged = true;
      this.#lookIn(limits.selfHelp);
    });
    this.resume();
  }

  /** Resolves once it has left the radio alone. */
  async pause(): Promise<void> {
    this.#turn?.abort();
    this.#turn = undefined;
    this.#isDue = false;
    this.#alarm.clear();
    await this.#looks.idle();
  }

  resume(): void {
    if (!this.#watching.closed) this.#turn ??= new AbortController();
    this.#lookIn(this.#limits.selfHelp);
  }

  close(): Promise<void> {
    this.#watching.unsubscribe();
    return this.pause();
  }

  /** A link that keeps changing must not put the look off for ever. */
  #lookIn(ms: number): void {
    if (!this.#turn || this.#isDue) return;
    this.#isDue = true;
    this.#alarm.set(ms);
  }

  async #look(): Promise<void> {
    const turn = this.#turn;
    if (!turn) return;
    this.#hasChanged = false;
    const isUnfinished = await this.#rejoin(turn.signal).catch(() => true);
    if (turn.signal.aborted) return;
    this.#isDue = false;
    if (isUnfinished) this.#lookIn(this.#limits.rejoin);
    else if (this.#hasChanged as boolean) this.#lookIn(this.#limits.selfHelp);
  }
}
