import { abortable, firstOf, sleep, toNuskitError, withAnySignal } from '@nuskit/protocol';
import type { Clock, RequestContext } from '@nuskit/protocol';
import { filter } from 'rxjs';
import type { Power } from '../backends/system/backend.ts';
import type { Log } from '../host/log.ts';
import type { Gate } from './gate.ts';
import type { Provisioner } from './provisioning/provisioner.ts';

/** How long the client has to take its reply and hang up, before the agent ends the session. */
const HANG_UP_MS = 2000;
/** If the agent still runs this long after the system agreed to restart, it takes clients and changes again. */
const SHUTDOWN_MS = 180_000;

export interface RebooterParts {
  readonly power: Power;
  readonly provisioner: Provisioner;
  readonly gate: Gate;
  /** Resolves when the custom methods that are running, and the end of a push, are over. */
  readonly otherWork: () => Promise<unknown>;
  /** Aborts when the agent stops. */
  readonly closing: AbortSignal;
  readonly clock: Clock;
  readonly log: Log;
}

/** Restarts the device after the reply, and only when no work would be cut short. */
export class Rebooter {
  readonly #parts: RebooterParts;
  #restarting: Promise<void> | undefined;

  constructor(parts: RebooterParts) {
    this.#parts = parts;
  }

  /** Resolves when the restart is due. `bootId` names the boot to end, so that a request that is sent again ends no other. */
  async reboot(bootId: string, { signal, report }: RequestContext): Promise<void> {
    const { power, provisioner, closing, clock, log } = this.#parts;
    const isNeeded = async (): Promise<boolean> => bootId === (await power.bootId()) && !this.#restarting;
    if (!(await isNeeded())) return;
    power.checkReboot();
    const what = provisioner.isRunning ? 'its change' : 'its work';
    const keepQuiet = clock.after(500, () => report({ step: 'waiting', message: `The device is finishing ${what}` }));
    await withAnySignal([signal, closing], (either) => abortable(this.#finishWork(), either)).finally(keepQuiet);
    if (!(await isNeeded())) return;
    this.#restarting ??= this.#restart(bootId)
      .catch((error: unknown) => {
        if (!closing.aborted) log('error', `reboot: ${toNuskitError(error).message}`);
      })
      .finally(() => (this.#restarting = undefined));
  }

  /** `finish` waits for the running change, and then runs its steps that are marked `when: saved`. */
  async #finishWork(): Promise<void> {
    await this.#parts.provisioner.finish();
    await this.#parts.otherWork();
  }

  async #restart(bootId: string): Promise<void> {
    const { power, provisioner, gate, closing: signal, clock, log } = this.#parts;
    const keepSession = clock.after(HANG_UP_MS, () => gate.endSession());
    await firstOf(gate.inSession.pipe(filter((isHeld) => !isHeld)), signal).finally(keepSession);
    const release = gate.claim();
    try {
      // The client may have begun more work between the reply and the end of its session.
      await this.#finishWork();
      // Improv needs no session, so the queue of changes is held too.
      await provisioner.exclusively(async () => {
        log('info', 'reboot: restarting the device, as a client asked');
        await power.reboot();
        if (bootId !== (await power.bootId())) return;
        await sleep(SHUTDOWN_MS, { signal, clock });
        log('error', 'reboot: the system agreed to restart, and has not');
      }, signal);
    } finally {
      release?.();
    }
  }
}
