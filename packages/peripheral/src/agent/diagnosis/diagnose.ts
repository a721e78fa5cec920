// Gathers the facts for a diagnosis, each within a time limit, and has them judged in order. It changes nothing.
import {
  abortable,
  hasCode,
  NuskitError,
  throwIfAborted,
  toNuskitError,
  withDeadline,
  type Clock,
  type ParamsOf,
  type RequestContext,
  type ResultOf,
} from '@nuskit/protocol';
import type { Check } from '../../backends/checks/check.ts';
import type { SystemBackend } from '../../backends/system/backend.ts';
import type { NetworkBackend, WifiInspection } from '../../backends/wifi/backend.ts';
import type { NetworkInterface, PathProbe } from '../../backends/wifi/path.ts';
import type { Provisioner } from '../provisioning/provisioner.ts';
import { Chain, commandWriter } from './chain.ts';
import { judgeClock } from './clock.ts';
import { judgeChecks, judgeEthernet, judgePath, type PathFacts } from './path.ts';
import { isUnused, judgeWifi, type WifiFacts } from './wifi.ts';

/** A scan, and then the wait for one try at a network. */
const WIFI_MS = 100_000;
const PROBE_MS = 25_000;
/** Every resolver has this name in its cache, so asking for it sends nothing further. */
const WELL_KNOWN_NAME = 'a.root-servers.net';

export interface DiagnosisParts {
  readonly name: string;
  /** Whether the agent runs with no setup code. */
  readonly isOpen: boolean;
  readonly network: NetworkBackend;
  readonly system: SystemBackend;
  readonly provisioner: Provisioner;
  readonly path: PathProbe | undefined;
  readonly checks: readonly Check[];
  readonly clock: Clock;
}

/** Runs `work` within `ms`. Gives its failure in place of throwing it, unless the request was cancelled. */
type Limiter = <T>(ms: number, work: (signal: AbortSignal) => Promise<T>) => Promise<T | NuskitError>;

export async function diagnose(
  parts: DiagnosisParts,
  { time }: ParamsOf<'diagnose'>,
  { signal, report }: RequestContext,
): Promise<ResultOf<'diagnose'>> {
  const { network, system, provisioner, path, clock } = parts;
  if (provisioner.isRunning) {
    throw new NuskitError('change-in-progress', 'The device is in the middle of a change.', 'Try again in a minute.');
  }
  const aheadMs = time === undefined ? undefined : system.time.get() - time;
  const command = commandWriter(parts.name, parts.isOpen);
  const onTimeout = (): NuskitError =>
    new NuskitError('backend-failed', "The device's Wi-Fi daemon does not answer.", `Try ${command('reboot')}.`);
  const within: Limiter = (ms, work) =>
    withDeadline({ ms, onTimeout, signal, clock }, (limited) => abortable(work(limited), limited)).catch(
      (error: unknown) => (throwIfAborted(signal), toNuskitError(error)),
    );

  report({ step: 'diagnosing', message: 'Looking at Wi-Fi' });
  const wifi = await within(WIFI_MS, (limited) => wifiFacts(network, limited));
  const interfaces = known(path && (await within(PROBE_MS, () => path.interfaces())));
  const ports = interfaces?.filter(({ kind }) => kind === 'ethernet') ?? [];
  const radios = interfaces?.filter(({ kind }) => kind === 'wifi') ?? [];
  const routed = interfaces?.find(({ gateway }) => gateway !== undefined);
  const cabled = isUnused(wifi) ? ports.find(({ isUp }) => isUp) : undefined;
  const other = routed ? (routed.kind === 'wifi' ? undefined : routed) : cabled;

  const chain = new Chain();
  const lastChange = provisioner.lastFailure;
  judgeEthernet(chain, ports, !routed && radios.length === 0 && isUnused(wifi));
  // Something that nuskit does not know may have put the device on Wi-Fi.
  const otherWay = (other ?? ('code' in wifi ? routed : undefined))?.name;
  const noCable = chain.brokenAt === undefined ? undefined : 'Ethernet';
  const { ssid, isAssociated } = judgeWifi(wifi, { chain, command, lastChange, otherWay: otherWay ?? noCable });

  let facts: PathFacts | undefined;
  if (chain.brokenAt === undefined) {
    report({ step: 'diagnosing', message: 'Trying the network' });
    const status = isAssociated && !other && !('code' in wifi) ? wifi.status : undefined;
    const probed = other ?? routed ?? radios.find(({ isUp }) => isUp) ?? radios[0];
    const uplink = probed ?? { name: 'Wi-Fi', kind: 'wifi', isUp: true, addresses: status?.addresses ?? [] };
    const found = await probePath(parts, uplink, within);
    facts = { ...found, uplink, isProbed: probed !== undefined, connectivity: status?.connectivity };
  }
  judgePath(chain, facts, command);
  judgeClock(chain, aheadMs, command);
  judgeChecks(chain, facts?.checks ?? [], command);

  if (!lastChange) chain.ok('change', 'The last change, if any, succeeded.');
  else chain.warn('change', { ...lastChange, hint: `To try it again, run ${command('provision')}.` });
  for (const warning of provisioner.warnings) chain.warn('change', warning);
  return { checks: chain.findings, ssid };
}

function known<T>(value: T | NuskitError): T | undefined {
  return value instanceof NuskitError ? undefined : value;
}

async function wifiFacts(network: NetworkBackend, signal: AbortSignal): Promise<WifiFacts> {
  const [first, saved, radio] = await Promise.all([
    network.status(),
    network.saved().catch(toNuskitError),
    network.radio().catch(toNuskitError),
  ]);
  // A device can be on Wi-Fi through a daemon that nuskit cannot ask.
  for (const each of [saved, radio]) if (each instanceof NuskitError && !first.connected) throw each;
  const told = { saved: known(saved) ?? [], radio: known(radio) ?? { bands: [] } };
  if (first.connected) return { ...told, status: first, inspection: { radio: 'on' }, lastFailure: undefined };
  const inspection = await (network.inspect?.({ signal }) ?? inspectByScan(network, signal));
  // The device may have joined in the meantime.
  return { ...told, inspection, status: await network.status(), lastFailure: network.lastFailure?.() };
}

async function inspectByScan(network: NetworkBackend, signal: AbortSignal): Promise<WifiInspection> {
  try {
    return { radio: 'on', heard: await network.scan({ signal }) };
  } catch (error) {
    if (!hasCode(error, 'radio-blocked')) throw error;
    return { radio: error.details?.blockedBy === 'hardware' ? 'off-in-hardware' : 'off-in-software' };
  }
}

async function probePath(
  { path, checks }: DiagnosisParts,
  uplink: NetworkInterface,
  within: Limiter,
): Promise<Pick<PathFacts, 'gatewayAnswers' | 'dns' | 'checks'>> {
  if (uplink.addresses.length === 0) return { gatewayAnswers: undefined, dns: undefined, checks: [] };
  // Multicast DNS and the hosts file answer for the other names.
  const inDns = checks.find(({ hostName }) => hostName?.includes('.') && !/\.local(host)?$/.test(hostName));
  const [gatewayAnswers, dns, results] = await Promise.all([
    path && within(PROBE_MS, (signal) => path.gatewayAnswers(uplink, signal)),
    path && within(PROBE_MS, (signal) => path.askDns(inDns?.hostName ?? WELL_KNOWN_NAME, signal)),
    Promise.all(
      checks.map(async (check) => {
        const result = known(await within(PROBE_MS, (signal) => check.run(signal)));
        return { ...check, ...(result ?? ({ fault: 'silent', words: 'does not answer' } as const)) };
      }),
    ),
  ]);
  return { gatewayAnswers: known(gatewayAnswers), dns: known(dns), checks: results };
}
