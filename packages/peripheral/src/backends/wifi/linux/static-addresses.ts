// wpa_supplicant and iwd leave addresses to another program, and netplan gives them to an interface, not to a network.
// So a static address goes to dhcpcd, under a rule for the network's name, or to systemd-networkd while that network lasts.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { errnoOf, fromHex, NuskitError, quotedSsid, toHex, type StaticIpv4 } from '@nuskit/protocol';
import * as v from 'valibot';
import { removeDurably, writeDurably } from '../../../host/durable-file.ts';
import { fileStore } from '../../../host/file-store.ts';
import type { Store } from '../../../host/store.ts';
import { runSystemTool } from '../../../host/system-tool.ts';
import type { ResolvedNetwork } from '../backend.ts';
import { ifAbsent, textOf } from './disk.ts';
import type { AddressManager, Surroundings } from './driver.ts';
import { read } from './kernel.ts';

/** networkd takes the first file that matches, and netplan's begin with 10. */
const NETWORKD_FILE = '/etc/systemd/network/05-nuskit.network';
const DHCPCD_CONF = '/etc/dhcpcd.conf';
const DHCPCD_BLOCK = /^# Added by nuskit\n[^]*?^# End of nuskit's lines\n/m;

const entry = v.object({
  id: v.string(),
  ssidHex: v.string(),
  interfaceName: v.string(),
  /** Its `AddressManager`. */
  keeper: v.picklist(['networkd', 'dhcpcd']),
  /** Missing where a network that had a static address goes back to DHCP. */
  ipv4: v.optional(
    v.object({ address: v.string(), gateway: v.optional(v.string()), dns: v.optional(v.array(v.string())) }),
  ),
});
type Entry = v.InferOutput<typeof entry>;
type Rule = Entry & { ipv4: StaticIpv4 };
/** `isReloadDue` is set from before networkd's file changes until networkd has loaded it. */
const schema = v.object({ entries: v.array(entry), isReloadDue: v.optional(v.boolean()) });
type Stored = v.InferOutput<typeof schema>;

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}

/** The program that gives this interface its addresses, if nuskit knows it. */
export async function findAddressManager(interfaceName: string): Promise<AddressManager | undefined> {
  for (const folder of ['/run/dhcpcd', '/run']) {
    const names = (await readdir(folder).catch(() => [])).filter((name) => /dhcpcd.*pid$/.test(join(folder, name)));
    for (const name of names) if (isRunning(Number(await read(join(folder, name))))) return 'dhcpcd';
  }
  const link = await read(`/run/systemd/netif/links/${await read(`/sys/class/net/${interfaceName}/ifindex`)}`);
  return link.includes('\nNETWORK_FILE=') ? 'networkd' : undefined;
}

/** Throws unless `manager` can give this network its static address. */
export function checkStaticAddress({ ssid }: ResolvedNetwork, manager: AddressManager | undefined): void {
  const hint = 'Use DHCP, with a reservation on the router.';
  if (!manager) {
    const message = 'A static address needs dhcpcd or systemd-networkd on the Wi-Fi interface, and it has neither.';
    throw new NuskitError('backend-missing', message, hint);
  }
  if (manager === 'dhcpcd' && /^ | $|[^ -~]|["#\\]/.test(String.fromCharCode(...ssid))) {
    throw new NuskitError(
      'backend-missing',
      `dhcpcd cannot tie a static address to the name ${quotedSsid(ssid)}.`,
      hint,
    );
  }
}

export function networkdFile({ interfaceName, ipv4 }: Rule): string {
  const settings = [`Address=${ipv4.address}`, ...(ipv4.gateway ? [`Gateway=${ipv4.gateway}`] : [])];
  const dns = ipv4.dns?.map((server) => `DNS=${server}`) ?? [];
  return ['[Match]', `Name=${interfaceName}`, '[Network]', ...settings, ...dns, ''].join('\n');
}

export function withDhcpcdRules(content: string, rules: readonly Rule[]): string {
  const others = content.replace(DHCPCD_BLOCK, '');
  const lines = rules.flatMap(({ ssidHex, ipv4 }) => [
    `ssid ${String.fromCharCode(...fromHex(ssidHex))}`,
    `static ip_address=${ipv4.address}`,
    ...(ipv4.gateway ? [`static routers=${ipv4.gateway}`] : []),
    ...(ipv4.dns?.length ? [`static domain_name_servers=${ipv4.dns.join(' ')}`] : []),
  ]);
  if (lines.length === 0) return others;
  return `${others.replace(/[^\n]$/, '$&\n')}# Added by nuskit\n${lines.join('\n')}\n# End of nuskit's lines\n`;
}

/** The static addresses of nuskit's profiles. Of two profiles with one name, the later counts. */
export class StaticAddresses {
  readonly #store: Store<Stored>;

  constructor({ stateDir, log }: Surroundings) {
    this.#store = fileStore(join(stateDir, 'wifi-addresses.json'), { version: 1, schema }, log);
  }

  async add(
    id: string,
    { ssid, ipv4 }: ResolvedNetwork,
    where: Pick<Entry, 'interfaceName' | 'keeper'>,
  ): Promise<void> {
    const { entries, isReloadDue } = await this.#read();
    const ssidHex = toHex(ssid);
    if (!(ipv4 ?? entries.some((each) => each.ssidHex === ssidHex))) return;
    if (!entries.some((each) => each.id === id)) {
      entries.push({ id, ssidHex, ipv4, ...where });
      await this.#store.write({ entries, isReloadDue });
    }
    await tellDhcpcd(entries);
  }

  /** Removes those of the profiles whose id starts with `prefix`. */
  async remove(prefix: string): Promise<void> {
    const { entries, isReloadDue } = await this.#read();
    const kept = entries.filter(({ id }) => !id.startsWith(prefix));
    if (kept.length === entries.length) return;
    await tellDhcpcd(kept);
    await this.#store.write({ entries: kept, isReloadDue });
  }

  /**
   * Gives networkd the static address of this network, or takes away that of another. networkd can match on a
   * network's name by itself, but does not always learn the name. `last` keeps the present address, if a profile
   * still has it.
   */
  async follow(ssid: Uint8Array | 'last' | undefined): Promise<void> {
    const { entries, isReloadDue } = await this.#read();
    const present = await textOf(NETWORKD_FILE);
    const rule = rulesOf(entries, 'networkd').find((each) =>
      ssid === 'last' ? networkdFile(each) === present : ssid && each.ssidHex === toHex(ssid),
    );
    const wanted = rule ? networkdFile(rule) : '';
    if (wanted === present && !isReloadDue) return;
    await this.#store.write({ entries, isReloadDue: true });
    await (rule ? writeDurably(NETWORKD_FILE, wanted, { mode: 0o644 }) : removeDurably(NETWORKD_FILE));
    await runSystemTool('networkctl', 'reload');
    await this.#store.write({ entries });
  }

  async #read(): Promise<Stored> {
    return (await this.#store.read()) ?? { entries: [] };
  }
}

function rulesOf(entries: readonly Entry[], manager: AddressManager): Rule[] {
  const latest = [...new Map(entries.map((each) => [each.ssidHex, each])).values()];
  return latest.filter((each): each is Rule => each.keeper === manager && each.ipv4 !== undefined);
}

/** dhcpcd reads its file again each time that the interface joins a network. */
async function tellDhcpcd(entries: readonly Entry[]): Promise<void> {
  const before = await textOf(DHCPCD_CONF, 'latin1');
  const after = withDhcpcdRules(before, rulesOf(entries, 'dhcpcd'));
  const owner = await stat(DHCPCD_CONF).catch(ifAbsent);
  const mode = (owner?.mode ?? 0o644) & 0o777;
  if (after !== before) await writeDurably(DHCPCD_CONF, Buffer.from(after, 'latin1'), { mode, owner });
}
