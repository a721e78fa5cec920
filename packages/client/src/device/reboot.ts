import { hasCode, NuskitError } from '@nuskit/protocol';
import type { DeviceConnection } from './connection.ts';
import type { Requests } from './requests.ts';

/** For a `catch`: an agent that does not know the method is too old for `purpose`. */
export function tooOldTo(purpose: string): (error: unknown) => never {
  return (error) => {
    if (!hasCode(error, 'unknown-method')) throw error;
    throw new NuskitError('unknown-method', `The device's agent is too old to ${purpose}.`, error.hint);
  };
}

/** The request names the boot that it ends, so it is safe to send again after a lost link. */
export async function reboot(
  connection: DeviceConnection,
  requests: Requests,
  signal: AbortSignal | undefined,
): Promise<void> {
  const boot = await requests.repeatable('boot', {}, signal).catch(tooOldTo('restart it'));
  await requests.consequential({ start: (send) => send('reboot', boot, { cancel: signal }), signal });
  // The device waits for this, and a later request then reaches it only after the restart.
  await connection.endSession();
}
