import { join } from 'node:path';
import { DBusError, isDBusError, plain, variant, type Bus, type RemoteInterface } from '@nuskit/dbus';
import { fromHex, toHex, type EnterpriseSettings } from '@nuskit/protocol';
import { defer, EMPTY, filter, merge, mergeMap, skipUntil, switchMap, type Observable } from 'rxjs';
import type { ResolvedNetwork } from '../backend.ts';
import type { CertificateFiles } from '../linux/certificates.ts';
import type { Clue } from '../linux/diagnosis.ts';
import { namesIn, textOf } from '../linux/disk.ts';
import type { Surroundings } from '../linux/driver.ts';
import { beyondDaemon, isDaemonGone, isRefusal } from '../linux/failures.ts';
import { supplicantClues, supplicantUnder } from '../linux/supplicant-interface.ts';
import { CONNMAN, Daemon } from '../linux/system-bus.ts';
import { pollFor } from '../linux/waiting.ts';
import {
  findAndConnect,
  keyFile,
  trustedRoots,
  type FileDaemon,
  type FileFacts,
  type ForeignProfile,
} from './daemon.ts';
import { scan } from './iw-scan.ts';

const FOLDER = '/var/lib/connman';
const WIFI = '/net/connman/technology/wifi';
const SECURITY_BY_NAME = { none: 'open', wep: 'wep', psk: 'wpa2', ieee8021x: 'enterprise' } as const;
const CLUE_BY_VALUE: Partial<Record<string, Clue>> = {
  configuration: { kind: 'getting-address' },
  'invalid-key': { kind: 'key-refused' },
  'dhcp-failed': { kind: 'no-address' },
};

function enterpriseKeys(settings: EnterpriseSettings, files: CertificateFiles): Record<string, string | undefined> {
  const { method, phase2 = 'mschapv2' } = settings;
  const roots = trustedRoots(settings, files);
  return {
    EAP: method,
    Identity: settings.identity,
    AnonymousIdentity: settings.anonymousIdentity,
    CACertFile: roots,
    DomainSuffixMatch: roots && settings.domain,
    ClientCertFile: files.clientCertificate,
    PrivateKeyFile: files.privateKey,
    // ConnMan wants one even for a key that has none.
    PrivateKeyPassphrase: files.privateKey && (settings.privateKeyPassword ?? 'none'),
    Phase2: method === 'tls' ? undefined : method === 'ttls' && phase2 === 'gtc' ? 'EAP-GTC' : phase2.toUpperCase(),
  };
}

/** For a call whose failure shows in what follows. */
function unlessFatal(error: unknown): undefined {
  if (!(error instanceof DBusError) || isRefusal(error) || isDaemonGone(error)) throw error;
}

export class ConnMan implements FileDaemon {
  readonly name = 'connman';
  readonly interfaceName: string;
  readonly run: string;
  readonly #daemon: Daemon;
  readonly #technology: RemoteInterface;
  readonly #surroundings: Surroundings;

  private constructor(daemon: Daemon, interfaceName: string, surroundings: Surroundings) {
    this.interfaceName = interfaceName;
    this.run = daemon.owner;
    this.#daemon = daemon;
    this.#technology = daemon.object(WIFI, `${CONNMAN}.Technology`);
    this.#surroundings = surroundings;
  }

  static async find(bus: Bus, wanted: string | undefined, surroundings: Surroundings): Promise<ConnMan | undefined> {
    const daemon = await Daemon.find(bus, CONNMAN);
    const interfaceName = wanted ?? (await surroundings.kernel.wifiInterfaces())[0];
    if (!daemon || !interfaceName) return undefined;
    const [technologies] = await daemon.object('/', `${CONNMAN}.Manager`).call<[[string][]]>('GetTechnologies');
    return technologies.some(([path]) => path === WIFI) ? new ConnMan(daemon, interfaceName, surroundings) : undefined;
  }

  addressManager(): Promise<'daemon'> {
    return Promise.resolve('daemon');
  }

  check({ security }: ResolvedNetwork): void {
    if (security === 'owe') throw beyondDaemon('ConnMan', 'join an OWE network', 'Use an open or a WPA2 network.');
  }

  /** ConnMan starts with Wi-Fi off until someone switches it on. */
  async switchOn(): Promise<void> {
    const isOn = async (): Promise<boolean> =>
      (plain((await this.#technology.call('GetProperties'))[0]) as { Powered: boolean }).Powered;
    if (await isOn()) return;
    await this.#technology.call('SetProperty', 'sv', ['Powered', variant('b', true)]).catch(unlessFatal);
    await pollFor(isOn, this.#surroundings.limits.gateway);
  }

  fileOf(network: ResolvedNetwork, { id, certificates }: FileFacts): { path: string; content: string } {
    const { ssid, password, hidden, enterprise, ipv4 } = network;
    const service = {
      Type: 'wifi',
      SSID: toHex(ssid),
      Security: enterprise ? 'ieee8021x' : password === undefined ? 'none' : 'psk',
      Passphrase: password,
      Hidden: hidden || undefined,
      ...(enterprise && enterpriseKeys(enterprise, certificates)),
      IPv4: ipv4 ? [ipv4.address, ipv4.gateway ?? []].flat().join('/') : 'dhcp',
      Nameservers: ipv4?.dns?.length ? ipv4.dns.join(',') : undefined,
    };
    // Letters and digits only. ConnMan drops an entry that has the name of one in a file that it has just lost.
    const name = `nuskit${id.replaceAll('-', '')}`;
    return { path: join(FOLDER, `${name}.config`), content: keyFile({ [`service_${name}`]: service }) };
  }

  async profiles(): Promise<ForeignProfile[]> {
    const profiles: ForeignProfile[] = [];
    for (const name of await namesIn(FOLDER)) {
      const [, hex, kind] = /^wifi_\w+?_((?:[0-9a-f]{2})+)_managed_(none|wep|psk|ieee8021x)$/.exec(name) ?? [];
      const path = join(FOLDER, name, 'settings');
      const settings = hex ? await textOf(path) : '';
      const source = /^Config\.file=(.*)/m.exec(settings)?.[1];
      if (!hex || !/^Favorite=true/m.test(settings) || source?.startsWith('nuskit')) continue;
      const security = SECURITY_BY_NAME[kind as keyof typeof SECURITY_BY_NAME];
      profiles.push({ ssid: fromHex(hex), security, hidden: /^Hidden=true/m.test(settings), ...(!source && { path }) });
    }
    return profiles;
  }

  /** Otherwise ConnMan would go on using what it has in memory, and save it again. */
  async release({ ssid }: ForeignProfile): Promise<void> {
    await (await this.#service(ssid))?.call('Remove').catch(unlessFatal);
  }

  /** ConnMan watches for `.config` files. It reads a network's own settings only when the network comes into range. */
  async reload(): Promise<void> {
    if ((await this.profiles()).length === 0) return;
    await (await supplicantUnder(this.#daemon.bus, this.interfaceName))?.call('FlushBSS', 'u', [0]).catch(unlessFatal);
  }

  attempt(ssid: Uint8Array): Observable<Clue> {
    const connecting = findAndConnect(
      (signal) => this.#find(ssid, signal),
      (service, signal) => this.#connect(service, signal),
    );
    return merge(connecting, this.#daemon.stopped);
  }

  async #service(ssid: Uint8Array): Promise<RemoteInterface | undefined> {
    const [listed] = await this.#daemon.object('/', `${CONNMAN}.Manager`).call('GetServices');
    const services = plain(listed) as [string, { Favorite: boolean; Immutable: boolean }][];
    const found = services.find(
      ([path, about]) => path.includes(`_${toHex(ssid)}_managed_`) && (about.Favorite || about.Immutable),
    );
    return found && this.#daemon.object(found[0], `${CONNMAN}.Service`);
  }

  async #find(ssid: Uint8Array, signal: AbortSignal): Promise<RemoteInterface | undefined> {
    const ms = this.#surroundings.limits.scan;
    const look = async (): Promise<RemoteInterface | undefined> => {
      const service = await this.#service(ssid);
      // ConnMan's own scan asks for no hidden name while it is on a network.
      if (!service) await scan(this.interfaceName, { probe: ssid, ms, signal });
      return service;
    };
    const service = await pollFor(look, ms, signal);
    // It may be on that network with the old password, or have begun a try that nobody was watching.
    await service?.call('Disconnect').catch(unlessFatal);
    // After `invalid-key`, it refuses to connect until it is given another password.
    await service?.call('ClearProperty', 's', ['Error']).catch(unlessFatal);
    return service;
  }

  #connect(service: RemoteInterface, signal: AbortSignal): Observable<Clue> {
    const { limits } = this.#surroundings;
    const values = service.signals<[string, unknown]>('PropertyChanged');
    const began = values.pipe(filter(([, value]) => value === 'association'));
    const options = { signal, timeoutMs: 2 * limits.association + limits.address };
    // `Connect` leaves the present network, and reports a timeout at once if that is not instant.
    const connect = (): Promise<Clue[] | undefined> =>
      service.call('Connect', '', [], options).then(
        () => [],
        (error: unknown) => {
          if (isDBusError(error, 'InProgress', 'AlreadyConnected')) return [];
          unlessFatal(error);
          return isDBusError(error, 'OperationTimeout') ? undefined : [{ kind: 'timed-out' }];
        },
      );
    async function failure(): Promise<Clue[]> {
      const clues = (await pollFor(connect, limits.gateway, signal)) ?? [{ kind: 'timed-out' }];
      if (clues.length === 0) return clues;
      const [about] = (await service.call('GetProperties').catch(unlessFatal)) ?? [{}];
      return (plain(about) as { Error?: string }).Error === 'invalid-key' ? [{ kind: 'key-refused' }] : clues;
    }
    return defer(() => supplicantUnder(this.#daemon.bus, this.interfaceName)).pipe(
      switchMap((supplicant) =>
        merge(
          (supplicant ? supplicantClues(supplicant) : EMPTY).pipe(skipUntil(began)),
          values.pipe(mergeMap(([, value]) => [CLUE_BY_VALUE[String(value)] ?? []].flat())),
          defer(failure).pipe(mergeMap((clues) => clues)),
        ),
      ),
    );
  }
}
