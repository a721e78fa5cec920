// The links of the chain beyond Wi-Fi: Ethernet, the address, the gateway, DNS, a sign-in page, and the image's checks.
import type { Failure } from '@nuskit/protocol';
import type { Check, CheckFault, CheckResult } from '../../backends/checks/check.ts';
import type { DnsReply, NetworkInterface } from '../../backends/wifi/path.ts';
import type { Chain, CommandWriter } from './chain.ts';

const NOT_TOLD = 'This device cannot tell.';

export interface PathFacts {
  /** The interface that the device sends through, or would if it had an address. */
  readonly uplink: NetworkInterface;
  /** Whether `uplink` came from a probe. If not, nothing is known of its gateway. */
  readonly isProbed: boolean;
  readonly connectivity: string | undefined;
  readonly gatewayAnswers: boolean | undefined;
  readonly dns: DnsReply | undefined;
  readonly checks: readonly (Check & CheckResult)[];
}

/** `isOnlyWay` says that the device has no Wi-Fi to turn to. */
export function judgeEthernet(chain: Chain, ports: readonly NetworkInterface[], isOnlyWay: boolean): void {
  const plugged = ports.filter(({ isUp }) => isUp);
  const names = (list: readonly NetworkInterface[]): string => list.map(({ name }) => name).join(', ');
  if (plugged.length > 0) {
    const state = ({ name, addresses }: NetworkInterface): string =>
      `${name} has a cable${addresses.length > 0 ? '' : ', and no address'}.`;
    chain.ok('ethernet', plugged.map(state).join(' '));
  } else if (ports.length > 0) {
    const message = `No cable is connected to ${names(ports)}.`;
    const hint = 'Check the cable at both ends, and that the switch or router is on.';
    if (isOnlyWay) chain.fail('ethernet', { code: 'no-cable', message, hint });
    else chain.skip('ethernet', message);
  }
}

/** `facts` is missing if the chain broke before the address. */
export function judgePath(chain: Chain, facts: PathFacts | undefined, command: CommandWriter): void {
  const judges = { address: judgeAddress, gateway: judgeGateway, dns: judgeDns, portal: judgePortal };
  for (const [check, judge] of Object.entries(judges)) {
    const found = facts && chain.brokenAt === undefined ? judge(facts, command) : undefined;
    if (!facts || !found) chain.skip(check);
    else if ('ok' in found) chain.ok(check, found.ok);
    else if ('skipped' in found) chain.skip(check, found.skipped);
    // A closed network may lack a gateway or DNS on purpose.
    else if (found.isUnneeded) chain.warn(check, found);
    else chain.fail(check, found);
  }
}

type Found = { ok: string } | { skipped: string } | (Failure & { isUnneeded?: boolean });

function passesChecks({ checks }: PathFacts): boolean {
  return checks.length > 0 && checks.every(({ fault }) => !fault);
}

function judgeAddress(facts: PathFacts, command: CommandWriter): Found {
  const { name, kind, addresses } = facts.uplink;
  if (addresses[0]?.includes('.')) return { ok: `${name} has ${addresses[0]}.` };
  const fixed = command('provision', '--ssid NAME --address ADDRESS/24 --gateway ADDRESS');
  return {
    code: 'no-address',
    message: `${name} gets no IPv4 address: no DHCP server answers it.`,
    hint: `Check the router's DHCP server, and that it has addresses left.${kind === 'wifi' ? ` Or set one: ${fixed}.` : ''}`,
    isUnneeded: passesChecks(facts),
  };
}

/** Only a Wi-Fi network's addresses can be set by nuskit. */
function ifStatic({ kind }: NetworkInterface, what: string, command: CommandWriter): string {
  return kind === 'wifi' ? ` If the address is static, correct its ${what} with ${command('provision')}.` : '';
}

function judgeGateway(facts: PathFacts, command: CommandWriter): Found {
  const { uplink, isProbed, gatewayAnswers } = facts;
  const code = 'gateway-unreachable';
  const fixed = ifStatic(uplink, '--gateway', command);
  if (isProbed && uplink.gateway === undefined) {
    const message = `${uplink.name} has no gateway, so the device reaches only its own network.`;
    return { code, message, hint: `Check the router's DHCP settings.${fixed}`, isUnneeded: passesChecks(facts) };
  }
  if (gatewayAnswers === undefined) return { skipped: NOT_TOLD };
  const gateway = uplink.gateway ?? '';
  if (gatewayAnswers) return { ok: `${gateway} answers.` };
  const hint = `Restart the router, and check the cable from it to the access point or switch.${fixed}`;
  return { code, message: `The gateway ${gateway} does not answer.`, hint };
}

function judgeDns(facts: PathFacts, command: CommandWriter): Found {
  if (!facts.dns) return { skipped: NOT_TOLD };
  const { servers, reply } = facts.dns;
  const named = servers.length > 0 ? ` (${servers.join(', ')})` : '';
  if (reply === 'answered') return { ok: `The name server${named} answers.` };
  const code = 'dns-failed';
  const hint = `Check the router's DNS settings, and its line to the internet.${ifStatic(facts.uplink, '--dns', command)}`;
  if (servers.length === 0) {
    return { code, message: 'The device has no name server.', hint, isUnneeded: passesChecks(facts) };
  }
  return {
    code,
    message: `The name server${named} ${reply === 'silent' ? 'does not answer' : 'cannot look names up'}.`,
    hint,
  };
}

function judgePortal(facts: PathFacts, command: CommandWriter): Found {
  const { connectivity, checks } = facts;
  const caught = checks.find(({ fault }) => fault === 'portal');
  if (connectivity === 'portal' || caught) {
    return {
      code: 'sign-in-required',
      message: `The network wants a sign-in on a web page${caught ? `: ${caught.label} ${caught.words}` : ''}.`,
      hint:
        `Ask its owner to let in the device's MAC address, which ${command('status')} shows. ` +
        `Or choose another network with ${command('provision')}.`,
    };
  }
  if (connectivity === 'limited') {
    const message = "The device's network daemon cannot reach the internet.";
    const hint = "Check the router's line to the internet, and its firewall.";
    return { code: 'no-internet', message, hint, isUnneeded: checks.length > 0 };
  }
  const isClear = connectivity === 'full' || passesChecks(facts);
  return isClear ? { ok: 'No sign-in page is in the way.' } : { skipped: NOT_TOLD };
}

const CHECK_HINTS: Record<CheckFault, string> = {
  name: "Check that name in the agent's `checks`, and its DNS record.",
  refused: 'The network works, so check that the service is running.',
  silent: "Check that the service is running, the router's line to the internet, and any firewall between them.",
  certificate: "Check the service's certificate. A sign-in page or a proxy that inspects TLS also causes this.",
  portal: 'A sign-in page is in the way.',
  server: 'The network works, so look at the service and its logs.',
};

export function judgeChecks(chain: Chain, checks: PathFacts['checks'], command: CommandWriter): void {
  if (chain.brokenAt !== undefined) return chain.skip('checks');
  if (checks.length === 0) chain.skip('checks', "The agent's configuration lists no `checks`.");
  for (const { label, fault, words } of checks) {
    const message = `${label} ${words}.`;
    if (!fault) chain.ok('checks', message);
    else {
      const hint = `${CHECK_HINTS[fault]} Then run ${command('diagnose')} again.`;
      chain.fail('checks', { code: 'check-failed', message, hint });
    }
  }
}
