import { sameBytes, throwIfAborted } from '@nuskit/protocol';
import type { WifiInspection } from '../backend.ts';
import type { Driver, Surroundings } from './driver.ts';
import { pollFor } from './waiting.ts';

/** Scans without `readyInterface`, which would switch Wi-Fi on. `isExplained` says that a failed try is on record. */
export async function inspectWifi(
  driver: Driver,
  { kernel, limits }: Surroundings,
  isExplained: () => boolean,
  signal: AbortSignal,
): Promise<WifiInspection> {
  const name = await driver.interfaceName();
  if (name === undefined) return { radio: 'missing' };
  const block = await kernel.wifiBlock(name);
  if (block) return { radio: block === 'hardware' ? 'off-in-hardware' : 'off-in-software' };
  const saved = await driver.profiles();
  const link = async (): Promise<WifiInspection['associated']> => {
    const found = await kernel.link(name);
    // The device may have joined only a moment ago.
    const hasLease = (): Promise<boolean> => Promise.resolve(kernel.addresses(name).some((each) => each.includes('.')));
    if (found) await pollFor(hasLease, limits.address / 2, signal);
    return found;
  };
  const associated = await link();
  if (associated || saved.length === 0) return { radio: 'on', associated };

  // A daemon that is busy with a try refuses to scan, and has then just scanned by itself.
  const scanFault = await driver.scan(undefined, signal).catch((error: unknown) => error as Error);
  throwIfAborted(signal);
  const heard = await driver.accessPoints();
  if (scanFault && heard.length === 0) throw scanFault;
  if (saved.some(({ ssid }) => heard.some((each) => sameBytes(each.ssid, ssid)))) {
    // The network has only just been lost, or the agent started. The rejoiner's first try will say why.
    await pollFor(async () => isExplained() || kernel.isUp(name), limits.selfHelp + limits.association, signal);
  }
  return { radio: 'on', heard, associated: await link() };
}
