import { fstatSync } from 'node:fs';
import { messageOf, TaskQueue } from '@nuskit/protocol';
import type { Log } from '../host/log.ts';
import { runExecutable } from '../host/executable.ts';

const NOTIFY_TIMEOUT_MS = 20_000;

/** Whether standard error goes to the journal, which reads a level from the start of each line. */
export function logsToJournal(): boolean {
  if (!process.env.JOURNAL_STREAM) return false;
  // The variable is inherited by processes whose output goes elsewhere.
  const { dev, ino } = fstatSync(process.stderr.fd);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

export interface ServiceManager {
  /** Sends lines such as `READY=1`, in order. Never rejects. */
  notify(...lines: string[]): Promise<void>;
  close(): void;
}

/** The line to systemd, if it started this process with one. Feeds its watchdog for as long as the event loop turns. */
export function connectServiceManager(log: Log): ServiceManager | undefined {
  const { NOTIFY_SOCKET, WATCHDOG_USEC } = process.env;
  if (!NOTIFY_SOCKET) return undefined;
  const queue = new TaskQueue();
  let hasComplained = false;

  async function send(lines: string[]): Promise<void> {
    try {
      // Node has no Unix datagram sockets, and this program comes with systemd.
      const signal = AbortSignal.timeout(NOTIFY_TIMEOUT_MS);
      await runExecutable(['systemd-notify', ...lines], { env: { NOTIFY_SOCKET: NOTIFY_SOCKET ?? '' }, signal });
    } catch (error) {
      if (!hasComplained) log('warning', `cannot notify systemd: ${messageOf(error)}`);
      hasComplained = true;
    }
  }
  const notify = (...lines: string[]): Promise<void> => queue.run(() => send(lines));
  const limitMs = Number(WATCHDOG_USEC) / 1000;
  const feeding = limitMs > 0 ? setInterval(() => void notify('WATCHDOG=1'), limitMs / 3) : undefined;
  return { notify, close: () => clearInterval(feeding) };
}
