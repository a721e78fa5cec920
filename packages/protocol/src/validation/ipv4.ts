import type { StaticIpv4 } from '../messages/wifi.ts';
import { quoted } from '../primitives/printable.ts';
import type { Problem } from './problem.ts';

/** Leading zeros are refused, since some programs read them as octal. */
function parseAddress(text: string): number | undefined {
  const parts = text.split('.');
  if (parts.length !== 4 || parts.some((part) => !/^(0|[1-9]\d{0,2})$/.test(part) || Number(part) > 255)) {
    return undefined;
  }
  return parts.reduce((value, part) => value * 256 + Number(part), 0);
}

function isUnicast(address: number): boolean {
  const first = address >>> 24;
  return first !== 0 && first !== 127 && first < 224;
}

export function* ipv4Problems({ address, gateway, dns = [] }: StaticIpv4): Generator<Problem> {
  const [, hostText = '', prefix = '0'] = /^(.*)\/([1-9]|[12]\d|3[01])$/.exec(address) ?? [];
  const host = parseAddress(hostText);
  const size = 2 ** (32 - Number(prefix));
  if (host === undefined) {
    const message = `${quoted(address)} is not an IPv4 address with a prefix length.`;
    yield { field: 'address', message, hint: 'Write it like 192.168.1.20/24.' };
  } else if (!isUnicast(host) || (size > 2 && [0, size - 1].includes(host % size))) {
    const message = `${address} cannot be a device's address.`;
    yield { field: 'address', message, hint: 'Choose one inside the network, and not its first or last.' };
  }

  if (gateway !== undefined) {
    const router = parseAddress(gateway);
    const hint = "Give the router's address, such as 192.168.1.1.";
    if (router === undefined) {
      yield { field: 'gateway', message: `The gateway ${quoted(gateway)} is not an IPv4 address.`, hint };
    } else if (host !== undefined && (router === host || Math.floor(router / size) !== Math.floor(host / size))) {
      yield { field: 'gateway', message: `The gateway ${gateway} is not another address in ${address}.`, hint };
    }
  }

  if (dns.length > 8) yield { field: 'dns', message: 'There are more than 8 DNS servers.', hint: 'Give fewer.' };
  for (const server of dns.filter((text) => parseAddress(text) === undefined)) {
    const message = `The DNS server ${quoted(server)} is not an IPv4 address.`;
    yield { field: 'dns', message, hint: 'Write each like 192.168.1.1.' };
  }
}
