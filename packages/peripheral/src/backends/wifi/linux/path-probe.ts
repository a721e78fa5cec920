import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { errnoOf, onAbort, sleep } from '@nuskit/protocol';
import type { NetworkInterface, PathProbe } from '../path.ts';
import { linuxKernel as kernel, read } from './kernel.ts';
import { tryProgram } from './programs.ts';

const HARDWARE_ETHERNET = '1';
const NO_GATEWAY = '0.0.0.0';
/** The kernel trusts an old ARP entry for 5 s after its next use, and then asks for 3 s before it drops the entry. */
const ARP_RECHECK_MS = 10_000;
const DNS_TRY = { timeout: 2000, tries: 2 };

async function kindOf(name: string): Promise<NetworkInterface['kind']> {
  const folder = `/sys/class/net/${name}`;
  if (existsSync(`${folder}/phy80211`)) return 'wifi';
  // Bridges and containers' links have no `device`. Modems and USB gadgets have one, and name their own type.
  const isPort = existsSync(`${folder}/device`) && !/^DEVTYPE=(wwan|gadget)/m.test(await read(`${folder}/uevent`));
  return isPort && (await read(`${folder}/type`)) === HARDWARE_ETHERNET ? 'ethernet' : 'other';
}

export const linuxPathProbe: PathProbe = {
  async interfaces() {
    // The kernel lists default routes by metric.
    const routes = await kernel.defaultRoutes();
    const names = new Set([...routes.map(({ interfaceName }) => interfaceName), ...(await readdir('/sys/class/net'))]);
    const all = await Promise.all(
      [...names].map(async (name) => ({
        name,
        kind: await kindOf(name),
        isUp: (await read(`/sys/class/net/${name}/carrier`)) === '1',
        addresses: kernel.addresses(name),
        gateway: routes.find(({ interfaceName }) => interfaceName === name)?.gateway,
      })),
    );
    return all.filter(({ kind, gateway }) => kind !== 'other' || gateway !== undefined);
  },

  async gatewayAnswers({ name, kind, gateway = NO_GATEWAY }, signal) {
    if (gateway === NO_GATEWAY) return undefined;
    if (!(await tryProgram(['ping', '-n', '-c1', '-W2', '-I', name, gateway])).error) return true;
    if (kind === 'other') return undefined;
    // A router may ignore pings, so ARP decides. Only the last answer counts, since the first may be an old one.
    const deadline = performance.now() + ARP_RECHECK_MS;
    for (;;) {
      const isLast = performance.now() >= deadline;
      const answers = await kernel.neighbourAnswers(name, gateway);
      if (isLast) return answers;
      await sleep(1000, { signal });
    }
  },

  async askDns(hostName, signal) {
    // The packaged agent is one file, which would load a static import at its start.
    const { Resolver } = await import('node:dns/promises');
    // A new resolver reads resolv.conf afresh, and can be cancelled. With no server there, it asks the loopback.
    const resolver = new Resolver(DNS_TRY);
    const servers = /^\s*nameserver\s/m.test(await read('/etc/resolv.conf')) ? resolver.getServers() : [];
    const stopListening = onAbort(signal, () => resolver.cancel());
    const fault = await resolver.resolve4(hostName).then(() => undefined, errnoOf);
    stopListening();
    if (fault === undefined || fault === 'ENOTFOUND' || fault === 'ENODATA') return { servers, reply: 'answered' };
    return { servers, reply: fault === 'ESERVFAIL' || fault === 'EREFUSED' ? 'refused' : 'silent' };
  },
};
