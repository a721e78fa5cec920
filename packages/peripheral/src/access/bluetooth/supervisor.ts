import { openAdapter, type Adapter } from '@nuskit/bluez';
import { abortable, sleep, TaskQueue, toNuskitError, type NuskitError } from '@nuskit/protocol';
import { BehaviorSubject, distinctUntilChanged, type Observable, type Subscription } from 'rxjs';
import type { Log } from '../../host/log.ts';
import { AdapterLoan } from './adapter-loan.ts';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 15_000;
/** For a dormant agent after a crash: enough to wait for an adapter that appears late in the boot. */
const GIVE_BACK_ATTEMPTS = 8;

export interface BluetoothOptions {
  readonly adapter: string | undefined;
  readonly unblock: boolean;
  /** Whether a fault before the first success is waited out, as every later one is. */
  readonly wait: boolean;
  /** Registers everything on an adapter. Gives the way to stop what does not end with the adapter by itself. */
  readonly serve: (adapter: Adapter, signal: AbortSignal) => Promise<() => void>;
  /** The agent's, which the adapter goes by while it serves. */
  readonly name: string;
  readonly stateDir: string;
  readonly log: Log;
}

/**
 * Keeps the agent on the air while it is wanted, through any fault of the bus, bluetoothd or the adapter. While it is
 * not wanted it holds nothing, so that it is in no other program's way.
 */
export class BluetoothSupervisor {
  readonly #options: BluetoothOptions;
  readonly #loan: AdapterLoan;
  readonly #address = new BehaviorSubject<string | undefined>(undefined);
  #watching: Subscription | undefined;
  #spell: AbortController | undefined;
  readonly #queue = new TaskQueue();
  #isPatient: boolean;

  /** The adapter's address while it is on the air, and otherwise nothing. Errors on a fault not waited out. */
  readonly address: Observable<string | undefined> = this.#address.pipe(distinctUntilChanged());

  constructor(options: BluetoothOptions) {
    this.#options = options;
    this.#loan = new AdapterLoan(options.stateDir, options.log);
    this.#isPatient = options.wait;
  }

  start(isWanted: Observable<boolean>): void {
    this.#watching = isWanted.subscribe((wanted) => {
      this.#spell?.abort();
      if (!wanted) this.#isPatient = true;
      const { signal } = (this.#spell = new AbortController());
      void this.#queue.run(() => (wanted ? this.#keepServing(signal) : this.#rest(signal)));
    });
  }

  async close(): Promise<void> {
    this.#watching?.unsubscribe();
    this.#spell?.abort();
    await this.#queue.idle();
    this.#address.complete();
  }

  async #rest(signal: AbortSignal): Promise<void> {
    for (let attempt = 0; attempt < GIVE_BACK_ATTEMPTS; attempt++) {
      if (signal.aborted || (await this.#loan.giveBack())) return;
      await sleep(LONGEST_RETRY_MS, { signal }).catch(() => undefined);
    }
  }

  async #keepServing(signal: AbortSignal): Promise<void> {
    const { log } = this.#options;
    const isOver = (): boolean => signal.aborted;
    const logged = new Set<string>();
    let delay = FIRST_RETRY_MS;
    while (!isOver()) {
      const fault = await this.#serveUntilLost(signal, ({ id, address }) => {
        log('info', `advertising on ${id} (${address})`);
        logged.clear();
        delay = FIRST_RETRY_MS;
        this.#isPatient = true;
        this.#address.next(address);
      }).catch(toNuskitError);
      this.#address.next(undefined);
      if (isOver()) return;
      if (!this.#isPatient || fault.code === 'unsupported-platform') return this.#address.error(fault);
      if (!logged.has(fault.code)) log('warning', `not advertising [${fault.code}]: ${fault.message} ${fault.hint}`);
      logged.add(fault.code);
      await sleep(delay, { signal }).catch(() => undefined);
      delay = Math.min(delay * 2, LONGEST_RETRY_MS);
    }
  }

  async #serveUntilLost(signal: AbortSignal, onAir: (adapter: Adapter) => void): Promise<NuskitError> {
    const { adapter: wanted, unblock, serve, name } = this.#options;
    // After a crash the adapter may still be discoverable, and an advertisement would then invite Classic connections.
    await this.#loan.giveBack();
    const adapter = await openAdapter({ adapter: wanted, unblock, signal });
    let stop: (() => void) | undefined;
    try {
      await this.#loan.borrow(adapter, name, signal);
      stop = await serve(adapter, signal);
      onAir(adapter);
      return await abortable(adapter.lost, signal);
    } finally {
      stop?.();
      await adapter.close();
      await this.#loan.giveBack();
    }
  }
}
