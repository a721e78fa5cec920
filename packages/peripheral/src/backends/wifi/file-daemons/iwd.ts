import { X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ignoring, isDBusError, plain, variant, type Bus, type RemoteInterface } from '@nuskit/dbus';
import { fromHex, isRawKey, sleep, toHex, utf8, type EnterpriseSettings, type StaticIpv4 } from '@nuskit/protocol';
import { defer, ignoreElements, merge, mergeMap, share, tap, type Observable } from 'rxjs';
import { hasSystemd, runSystemTool } from '../../../host/system-tool.ts';
import type { ResolvedNetwork } from '../backend.ts';
import type { CertificateFiles } from '../linux/certificates.ts';
import type { Clue } from '../linux/diagnosis.ts';
import { namesIn, textOf } from '../linux/disk.ts';
import type { AddressManager, Surroundings } from '../linux/driver.ts';
import { beyondDaemon, daemonStopped } from '../linux/failures.ts';
import { findAddressManager } from '../linux/static-addresses.ts';
import { statusClues } from '../linux/supplicant-interface.ts';
import { Daemon, IWD } from '../linux/system-bus.ts';
import { pollFor } from '../linux/waiting.ts';
import { wpa2Key } from '../linux/wpa2-key.ts';
import {
  findAndConnect,
  isText,
  keyFile,
  trustedRoots,
  type FileDaemon,
  type FileFacts,
  type ForeignProfile,
} from './daemon.ts';
import { kernelEvents } from './iw-scan.ts';

type Objects = Record<string, Partial<Record<string, Record<string, unknown>>>>;

const FOLDER = '/var/lib/iwd';
/** For `iw event` to begin, and for its last lines to arrive. */
const EVENTS_MS = 500;
const SECURITY_BY_EXTENSION = { open: 'open', psk: 'wpa2', '8021x': 'enterprise' } as const;
const CONNECT_FAILURES = 'Failed Aborted Timeout InProgress Busy NoAgent NotSupported UnknownObject'.split(' ');
const isPassphrase = (password: string): boolean => /^[ -~]{8,63}$/.test(password);

async function objectsOf(daemon: Daemon): Promise<Objects> {
  return plain(
    (await daemon.object('/', 'org.freedesktop.DBus.ObjectManager').call('GetManagedObjects'))[0],
  ) as Objects;
}

function enterpriseKeys(
  settings: EnterpriseSettings,
  password: string | undefined,
  files: CertificateFiles,
): Record<string, string | undefined> {
  const { identity, anonymousIdentity = identity, domain, phase2 = 'mschapv2' } = settings;
  const method = settings.method.toUpperCase();
  const roots = trustedRoots(settings, files);
  const tunneled = { mschapv2: 'Tunneled-MSCHAPv2', pap: 'Tunneled-PAP', gtc: 'GTC' };
  const own = {
    CACert: roots,
    ServerDomainMask: roots && domain?.replace(/[^;]+/g, '$&;*.$&'),
    // A resumed session would let a wrong password in.
    FastReauthentication: 'false',
    ...(method === 'TLS'
      ? {
          ClientCert: files.clientCertificate,
          ClientKey: files.privateKey,
          ClientKeyPassphrase: settings.privateKeyPassword,
        }
      : {
          'Phase2-Method': method === 'TTLS' ? tunneled[phase2] : phase2.toUpperCase(),
          'Phase2-Identity': identity,
          'Phase2-Password': password,
        }),
  };
  return {
    'EAP-Method': method,
    'EAP-Identity': method === 'TLS' ? identity : anonymousIdentity,
    ...Object.fromEntries(Object.entries(own).map(([key, value]) => [`EAP-${method}-${key}`, value])),
  };
}

function keyTypeOf(certificate: Uint8Array): string | undefined {
  try {
    return new X509Certificate(certificate).publicKey.asymmetricKeyType;
  } catch {
    return undefined;
  }
}

function addressKeys({ address, gateway, dns }: StaticIpv4): Record<string, string | undefined> {
  const [host, prefix] = address.split('/');
  const mask = Buffer.alloc(4);
  mask.writeUInt32BE(2 ** 32 - 2 ** (32 - Number(prefix)));
  return { Address: host, Netmask: mask.join('.'), Gateway: gateway, DNS: dns?.length ? dns.join(' ') : undefined };
}

/** What `iw event` shows of a try. iwd itself gives one error for a wrong password and for a refusal. */
export function kernelClues(line: string): Clue[] {
  if (/: connected to /.test(line)) return [{ kind: 'authenticating' }];
  const [, frame, status] = /: (auth|assoc|failed to connect)\b.* status: (\d+)/.exec(line) ?? [];
  // A failed authentication also ends in a failure to connect, with the status 1.
  if (!frame || (frame === 'failed to connect' && status === '1')) return [];
  return statusClues(frame === 'auth' ? { AuthStatusCode: Number(status) } : { AssocStatusCode: Number(status) });
}

export class Iwd implements FileDaemon {
  readonly name = 'iwd';
  readonly interfaceName: string;
  readonly #surroundings: Surroundings;
  #daemon: Daemon;
  #devicePath: string;
  #mayHoldOldKey = false;

  private constructor(daemon: Daemon, device: { path: string; name: string }, surroundings: Surroundings) {
    this.interfaceName = device.name;
    this.#daemon = daemon;
    this.#devicePath = device.path;
    this.#surroundings = surroundings;
  }

  static async find(bus: Bus, interfaceName: string | undefined, surroundings: Surroundings): Promise<Iwd | undefined> {
    const daemon = await Daemon.find(bus, IWD);
    const [device] = Object.entries(daemon ? await objectsOf(daemon) : {})
      .map(([path, { [`${IWD}.Device`]: about }]) => ({ path, name: String(about?.['Name']), mode: about?.['Mode'] }))
      .filter(({ name, mode }) => mode === 'station' && name === (interfaceName ?? name))
      .sort((a, b) => a.name.localeCompare(b.name));
    return daemon && device && new Iwd(daemon, device, surroundings);
  }

  get run(): string {
    return this.#daemon.owner;
  }

  async addressManager(): Promise<'daemon' | AddressManager | undefined> {
    const [info] = await this.#daemon.object('/net/connman/iwd', `${IWD}.Daemon`).call('GetInfo');
    const { NetworkConfigurationEnabled } = plain(info) as { NetworkConfigurationEnabled?: boolean };
    return NetworkConfigurationEnabled ? 'daemon' : findAddressManager(this.interfaceName);
  }

  check({ ssid, security, password = '', enterprise }: ResolvedNetwork, keepsAddress: boolean): void {
    // Asked to join an open network, iwd does not read its file, and uses DHCP.
    if (keepsAddress && (security === 'open' || security === 'owe')) {
      throw beyondDaemon(
        'iwd',
        'try a static address on an open network',
        'Use DHCP, with a reservation on the router.',
      );
    }
    if (enterprise?.clientCertificate && keyTypeOf(enterprise.clientCertificate) === 'ec') {
      throw beyondDaemon('iwd', 'use an elliptic-curve client key', 'Ask for a client certificate with an RSA key.');
    }
    if (!isText(ssid)) throw beyondDaemon('iwd', 'join a network whose name is not UTF-8', 'Rename the network.');
    if (security === 'wpa3' && !isPassphrase(password)) {
      throw beyondDaemon('iwd', 'use this WPA3 password', 'Give the network a password of 8 to 63 ASCII characters.');
    }
  }

  async switchOn(): Promise<void> {
    const device = this.#daemon.object(this.#devicePath, `${IWD}.Device`);
    // It is refused while the radio is blocked, which the driver then reports.
    if (!(await device.get('Powered'))) await device.set('Powered', variant('b', true)).catch(() => undefined);
  }

  fileOf(network: ResolvedNetwork, { certificates, isHeard }: FileFacts): { path: string; content: string } {
    const { ssid, security, password = '', hidden, enterprise, ipv4 } = network;
    const name = Buffer.from(ssid).toString();
    const extension = enterprise ? '8021x' : security.startsWith('wpa') ? 'psk' : 'open';
    const isPlain = isPassphrase(password) && !isRawKey(password);
    const key =
      extension !== 'psk' ? {} : isPlain ? { Passphrase: password } : { PreSharedKey: wpa2Key(password, ssid) };
    const path = join(FOLDER, `${/^[\w -]+$/.test(name) ? name : `=${toHex(ssid)}`}.${extension}`);
    this.#mayHoldOldKey ||= isHeard && extension === 'psk' && existsSync(path);
    return {
      path,
      content: keyFile({
        Settings: { AutoConnect: true, Hidden: hidden || undefined },
        Security: enterprise ? enterpriseKeys(enterprise, password, certificates) : key,
        IPv4: ipv4 && addressKeys(ipv4),
      }),
    };
  }

  async profiles(): Promise<ForeignProfile[]> {
    const profiles: ForeignProfile[] = [];
    for (const file of await namesIn(FOLDER)) {
      const [, hex, name = '', extension] = /^(?:=((?:[0-9a-f]{2})+)|(.+))\.(open|psk|8021x)$/i.exec(file) ?? [];
      if (!extension) continue;
      const path = join(FOLDER, file);
      const security = SECURITY_BY_EXTENSION[extension.toLowerCase() as keyof typeof SECURITY_BY_EXTENSION];
      profiles.push({
        path,
        ssid: hex ? fromHex(hex) : utf8(name),
        security,
        hidden: /^Hidden=true/m.test(await textOf(path)),
      });
    }
    return profiles;
  }

  release({ path }: ForeignProfile): Promise<void> {
    this.#mayHoldOldKey ||= path?.endsWith('.psk') ?? false;
    return Promise.resolve();
  }

  /**
   * iwd watches its folder. But it keeps the key of a WPA3 network for hours, and then lets any new password in without
   * trying it. Only a restart drops that key.
   */
  async reload(isRetry: boolean): Promise<void> {
    if (!(this.#mayHoldOldKey || isRetry) || !hasSystemd()) return;
    this.#mayHoldOldKey = false;
    await runSystemTool('systemctl', 'try-restart', 'iwd.service');
    const find = (): Promise<Iwd | undefined> =>
      Iwd.find(this.#daemon.bus, this.interfaceName, this.#surroundings).catch(() => undefined);
    const restarted = await pollFor(find, this.#surroundings.limits.daemon);
    if (!restarted) throw daemonStopped();
    [this.#daemon, this.#devicePath] = [restarted.#daemon, restarted.#devicePath];
  }

  attempt(ssid: Uint8Array): Observable<Clue> {
    const events = kernelEvents(this.interfaceName).pipe(mergeMap(kernelClues), share());
    const connecting = findAndConnect(
      (signal) => this.#leaveFor(ssid, signal),
      (network, signal) => this.#connect(network, events, signal),
    );
    // `reload` may restart iwd between now and a subscription.
    return merge(
      events.pipe(ignoreElements()),
      connecting,
      defer(() => this.#daemon.stopped),
    );
  }

  /** Finds the network, and only then leaves the present one: that keeps iwd idle until the next `Connect`. */
  async #leaveFor(ssid: Uint8Array, signal: AbortSignal): Promise<RemoteInterface | undefined> {
    const station = this.#daemon.object(this.#devicePath, `${IWD}.Station`);
    const find = async (): Promise<string | undefined> => {
      const found = Object.entries(await objectsOf(this.#daemon)).find(
        ([path, { [`${IWD}.Network`]: about }]) =>
          path.startsWith(`${this.#devicePath}/${toHex(ssid)}_`) && about?.['KnownNetwork'],
      );
      if (!found) await station.call('Scan').catch(() => undefined);
      return found?.[0];
    };
    const path = await pollFor(find, this.#surroundings.limits.scan, signal);
    if (!path) return undefined;
    await sleep(EVENTS_MS, { signal });
    await station.call('Disconnect').catch(ignoring('NotConnected', 'InProgress', 'Busy'));
    const { kernel, limits } = this.#surroundings;
    await pollFor(async () => !(await kernel.isUp(this.interfaceName)), limits.gateway, signal);
    return this.#daemon.object(path, `${IWD}.Network`);
  }

  #connect(network: RemoteInterface, events: Observable<Clue>, signal: AbortSignal): Observable<Clue> {
    const { kernel, limits } = this.#surroundings;
    let isAssociated = false;
    const seen = events.pipe(tap(({ kind }) => (isAssociated ||= kind === 'authenticating')));
    const isUp = async (): Promise<Clue[]> =>
      (await pollFor(() => kernel.isUp(this.interfaceName), 2 * limits.association, signal))
        ? [{ kind: 'getting-address' }]
        : [];
    const failure = async (): Promise<Clue[]> => {
      try {
        await network.call('Connect', '', [], { signal, timeoutMs: 2 * limits.association + limits.address });
        return [];
      } catch (error) {
        if (isDBusError(error, 'NotConfigured', 'InvalidFormat')) return [{ kind: 'identity-rejected' }];
        if (!isDBusError(error, ...CONNECT_FAILURES)) throw error;
        await sleep(EVENTS_MS, { signal });
        return [{ kind: isAssociated ? 'key-refused' : 'timed-out' }];
      }
    };
    return merge(seen, merge(defer(isUp), defer(failure)).pipe(mergeMap((clues) => clues)));
  }
}
