import { hasCode, isOnDevice, NuskitError, type Plan, type PlannedNetwork, type WifiSettings } from '@nuskit/protocol';
import type { KeyChecks } from '../../../backends/files/inbox.ts';
import type { Backends } from './step.ts';

const TOO_LATE =
  "A setup's files and steps run after its join, so they cannot supply this key. If they were meant to, send them first, " +
  'in a setup with no network (--no-wifi).';

/** The networks as a backend takes them: with the bytes of each key that is named as `{ onDevice }`. */
export async function withKeysRead(
  networks: readonly PlannedNetwork[],
  plan: Plan,
  backends: Backends,
): Promise<WifiSettings[]> {
  const ready: WifiSettings[] = [];
  for (const network of networks) {
    const { enterprise } = network;
    if (enterprise && isOnDevice(enterprise.privateKey)) {
      const privateKey = await readKey(enterprise.privateKey.onDevice, enterprise, plan, backends);
      ready.push({ ...network, enterprise: { ...enterprise, privateKey } });
    } else {
      ready.push(network as WifiSettings);
    }
  }
  return ready;
}

async function readKey(name: string, checks: KeyChecks, plan: Plan, backends: Backends): Promise<Uint8Array> {
  if (backends.forbidden.includes('files')) {
    throw new NuskitError(
      'not-permitted',
      "This device's configuration does not allow: files, which a key on the device needs. Nothing was changed.",
      'Give privateKey as a file on this computer, or change `allow` in the configuration.',
    );
  }
  try {
    return await backends.files.readKey(name, checks);
  } catch (error) {
    if (!hasCode(error, 'file-refused')) throw error;
    const fileName = (path: string): string | undefined => path.split('/').at(-1);
    const mayComeLater =
      Boolean(plan.steps?.length) || plan.files?.some((file) => fileName(file.name) === fileName(name));
    const message = `The private key cannot be used. ${error.message} Nothing was changed.`;
    throw new NuskitError('file-refused', message, mayComeLater ? `${error.hint} ${TOO_LATE}` : error.hint);
  }
}
