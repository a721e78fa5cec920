// The two steps of Wi-Fi: a trial join, and saving at the end of the change.
import {
  hasCode,
  NuskitError,
  quotedSsid,
  sameBytes,
  sleep,
  type Plan,
  type PlannedNetwork,
  type RequestContext,
  type WifiSettings,
  type WifiStatus,
} from '@nuskit/protocol';
import type { JoinStep, NetworkBackend } from '../../../backends/wifi/backend.ts';
import { withRadioOn } from '../radio.ts';
import { withKeysRead } from './key-on-device.ts';
import { networkNotFound } from './not-found.ts';
import { assumeSecurity, resolveNetwork } from './resolve-network.ts';
import type { Backends, Step } from './step.ts';

const RECOVERY_MS = 20_000;
const RECOVERY_POLL_MS = 500;

const JOIN_STEPS: Record<JoinStep, string> = {
  associating: 'Connecting to the access point',
  authenticating: 'Authenticating',
  'getting-address': 'Waiting for an address',
  'checking-gateway': 'Checking the gateway',
};

/** Joins with a trial profile. Its undo and its settling also cover what `saveStep` saves. */
export function joinStep(backends: Backends): Step<true> {
  const { network } = backends;
  return {
    // The old network may need the old country, and the other steps' undos may need the new network.
    isUndoneLast: true,
    async prepare({ id, plan }) {
      const networks = await withKeysRead([plan.wifi ?? [], plan.standby ?? []].flat(), plan, backends);
      if (networks.length === 0) return undefined;
      await refuseUntriedReplacement(plan, network);
      for (const wanted of networks) await network.check?.(assumeSecurity(wanted));
      const [wifi] = await keepHidden(networks.slice(0, plan.wifi ? 1 : 0), network);
      return { note: true, apply: async (context) => wifi && join(backends, id, wifi, context) };
    },
    undo: ({ changeId }) => network.revert(changeId),
    settle: ({ changeId }) => network.settle(changeId),
  };
}

/** Ends every change: saves the joined network and the standby networks, and says how the device is reached now. */
export function saveStep(backends: Backends): Step {
  const { network, system } = backends;
  return {
    async prepare({ id, plan }) {
      const standby = await keepHidden(await withKeysRead(plan.standby ?? [], plan, backends), network);
      const hasNetworks = plan.wifi !== undefined || standby.length > 0;
      return {
        async apply({ report }, { login }) {
          if (!login) report({ step: 'saving', message: 'Saving' });
          if (hasNetworks) await network.save(id, standby.map(assumeSecurity));
          const wifi = await (plan.wifi ? statusOn(backends, plan.wifi) : network.status()).catch((error: unknown) => {
            if (hasNetworks) throw error;
            return { connected: false, addresses: [] };
          });
          const { hostname } = await system.describe();
          return { wifi, hostname, localName: (login ?? plan.hostname) && (await system.localName()) };
        },
      };
    },
  };
}

/** A standby network is never tried, so it must not replace the profile that keeps the device online. */
async function refuseUntriedReplacement({ wifi, standby = [] }: Plan, backend: NetworkBackend): Promise<void> {
  const { ssid } = wifi ? {} : await backend.status();
  if (!ssid || !standby.some((network) => sameBytes(network.ssid, ssid))) return;
  throw new NuskitError(
    'invalid-request',
    `The device is on ${quotedSsid(ssid)}, and a standby entry would replace that network's settings untried.`,
    'Give it as `wifi`, so that it is tried first, or leave it out of `standby`.',
  );
}

/**
 * A hidden network shows in scans for as long as a profile asks for it by name. So a trial works without `hidden`, and
 * the device would then not find the network again after a restart.
 */
async function keepHidden(networks: readonly WifiSettings[], backend: NetworkBackend): Promise<WifiSettings[]> {
  const saved = networks.length > 0 ? await backend.saved() : [];
  return networks.map((network) =>
    saved.some(({ ssid, hidden }) => hidden && sameBytes(ssid, network.ssid)) ? { ...network, hidden: true } : network,
  );
}

async function join(
  backends: Backends,
  changeId: string,
  wifi: WifiSettings,
  { signal, report }: RequestContext,
): Promise<undefined> {
  report({ step: 'scanning', message: 'Looking for the network' });
  const { network } = backends;
  const resolved = await withRadioOn(backends, () => resolveNetwork(wifi, network, signal));
  try {
    await network.join(changeId, resolved, { signal, onStep: (step) => report({ step, message: JOIN_STEPS[step] }) });
  } catch (error) {
    throw hasCode(error, 'network-not-found') ? networkNotFound(wifi, [], await network.radio()) : error;
  }
}

/** A daemon or a DHCP client may drop the network for a moment after a join. Only a device that is on it has succeeded. */
async function statusOn({ network, clock }: Backends, { ssid }: PlannedNetwork): Promise<WifiStatus> {
  const deadline = clock.now() + RECOVERY_MS;
  do {
    const status = await network.status();
    const hasIpv4 = status.addresses.some((address) => address.includes('.'));
    if (status.ssid && sameBytes(status.ssid, ssid) && hasIpv4) return status;
    await sleep(RECOVERY_POLL_MS, { clock });
  } while (clock.now() < deadline);
  throw new NuskitError(
    'association-failed',
    `The device joined ${quotedSsid(ssid)}, but lost it again at once.`,
    'Move the device closer to the access point, and try again.',
  );
}
