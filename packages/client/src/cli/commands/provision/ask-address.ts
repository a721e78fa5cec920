import { planProblems, refuseProblems, utf8, type StaticIpv4 } from '@nuskit/protocol';
import { parseAddress, splitList, trimmed } from '../../../input/typed-values.ts';
import { ask } from '../../terminal/prompts.ts';

function check(ipv4: StaticIpv4): void {
  refuseProblems(planProblems({ wifi: { ssid: utf8('?'), ipv4 } }));
}

/** For a network that handed out no address. It gives nothing if the user would rather choose another network. */
export async function askStaticAddress(signal: AbortSignal): Promise<StaticIpv4 | undefined> {
  const typedAddress = await ask({
    message: 'A static address, such as 192.168.1.20/24 (none to choose a network again)',
    signal,
    check: (typed) => trimmed(typed) === '' || check({ address: parseAddress(typed) }),
  });
  if (trimmed(typedAddress) === '') return undefined;
  const address = parseAddress(typedAddress);
  const typedGateway = await ask({
    message: "The gateway, which is the router's address (none if there is no router)",
    signal,
    check: (typed) => check({ address, gateway: trimmed(typed) || undefined }),
  });
  const gateway = trimmed(typedGateway) || undefined;
  const servers = await ask({
    message: 'The DNS servers',
    signal,
    proposed: gateway,
    check: (typed) => check({ address, dns: splitList(typed) }),
  });
  return { address, gateway, dns: splitList(servers) };
}
