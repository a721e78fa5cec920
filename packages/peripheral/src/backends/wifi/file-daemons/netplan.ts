// netplan with systemd-networkd, as on Ubuntu Server. netplan makes the settings of a wpa_supplicant that is not on
// D-Bus, and that exists only once a YAML file names a network. `netplan apply` would restart Ethernet, and is not used.
import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { isRawKey, sameBytes, type EnterpriseSettings } from '@nuskit/protocol';
import { filter, finalize, ignoreElements, merge, mergeMap, share, skipUntil, take, type Observable } from 'rxjs';
import { runSystemTool } from '../../../host/system-tool.ts';
import type { ResolvedNetwork } from '../backend.ts';
import type { CertificateFiles } from '../linux/certificates.ts';
import type { Clue } from '../linux/diagnosis.ts';
import { textOf } from '../linux/disk.ts';
import type { Surroundings } from '../linux/driver.ts';
import { beyondDaemon } from '../linux/failures.ts';
import { read } from '../linux/kernel.ts';
import { securityOf } from '../linux/link.ts';
import { ifAgentDies, linesOf, printedBy, unescapeName } from '../linux/programs.ts';
import { eapClues, statusClues } from '../linux/supplicant-interface.ts';
import { pollFor } from '../linux/waiting.ts';
import { wpa2Key } from '../linux/wpa2-key.ts';
import {
  findAndConnect,
  isText,
  trustedRoots,
  type FileDaemon,
  type FileFacts,
  type ForeignProfile,
} from './daemon.ts';

const FOLDER = '/etc/netplan';
/** Daemons that would fight netplan for the interface. One that is enabled may just not have started yet. */
const RIVALS = ['NetworkManager', 'connman', 'iwd'];
/** netplan puts a backslash before these, which the supplicant then takes as part of the value. */
const MANGLED = /["\\\p{Cc}]/u;

function enterpriseAuth(settings: EnterpriseSettings, password: string | undefined, files: CertificateFiles): object {
  const { method, phase2 = 'mschapv2' } = settings;
  return {
    'key-management': 'eap',
    method,
    identity: settings.identity,
    'anonymous-identity': settings.anonymousIdentity,
    'ca-certificate': trustedRoots(settings, files),
    'client-certificate': files.clientCertificate,
    'client-key': files.privateKey,
    'client-key-password': settings.privateKeyPassword,
    ...(method !== 'tls' && { password, 'phase2-auth': phase2.toUpperCase() }),
  };
}

function credentials(network: ResolvedNetwork, { certificates, isHeard }: FileFacts): object {
  const { ssid, security, password = '', enterprise } = network;
  if (enterprise) return { auth: enterpriseAuth(enterprise, password, certificates) };
  if (security === 'open') return {};
  if (security === 'wpa3') return { auth: { 'key-management': 'sae', password } };
  const isPlain = !MANGLED.test(password) && !isRawKey(password);
  // A bare password also offers WPA3, which a network that has not been seen may need.
  if (isPlain && !isHeard) return { password };
  return { auth: { 'key-management': 'psk', password: isPlain ? password : wpa2Key(password, ssid) } };
}

/** What a line of the supplicant's events shows of a try. */
export function eventClues(line: string): Clue[] {
  const [, event = '', rest = ''] = /^[^<]*<\d>(\S+) ?(.*)/.exec(line) ?? [];
  const status = Number(/status_code=(\d+)/.exec(rest)?.[1]);
  if (event === 'Associated') return [{ kind: 'authenticating' }];
  if (event === 'CTRL-EVENT-CONNECTED') return [{ kind: 'getting-address' }];
  if (event === 'CTRL-EVENT-AUTH-REJECT') return statusClues({ AuthStatusCode: status });
  if (event === 'CTRL-EVENT-ASSOC-REJECT') return statusClues({ AssocStatusCode: status });
  if (event === 'CTRL-EVENT-EAP-STATUS') {
    const [, name = '', detail = ''] = /^status='(.*?)' parameter='(.*)'/.exec(rest) ?? [];
    return eapClues(name, detail);
  }
  return event === 'CTRL-EVENT-SSID-TEMP-DISABLED' && rest.endsWith('reason=WRONG_KEY')
    ? [{ kind: 'key-refused' }]
    : [];
}

export class Netplan implements FileDaemon {
  readonly name = 'netplan';
  readonly interfaceName: string;
  readonly run: string;
  readonly #surroundings: Surroundings;
  /** The answers come to a socket, which must not be in the agent's private /tmp. */
  readonly #cli: [string, ...string[]];

  private constructor(interfaceName: string, run: string, surroundings: Surroundings) {
    this.interfaceName = interfaceName;
    this.run = run;
    this.#surroundings = surroundings;
    this.#cli = ['wpa_cli', '-p', '/run/wpa_supplicant', '-s', surroundings.stateDir, '-i', interfaceName];
  }

  static async find(wanted: string | undefined, surroundings: Surroundings): Promise<Netplan | undefined> {
    const interfaceName = wanted ?? (await surroundings.kernel.wifiInterfaces())[0];
    const enabled = await readdir('/etc/systemd/system/multi-user.target.wants').catch((): string[] => []);
    if (!interfaceName || RIVALS.some((name) => enabled.includes(`${name}.service`))) return undefined;
    const socket = await stat(`/run/wpa_supplicant/${interfaceName}`).catch(() => undefined);
    // A supplicant that netplan did not start is someone else's.
    if (socket && !existsSync(`/run/netplan/wpa-${interfaceName}.conf`)) return undefined;
    return new Netplan(interfaceName, String(socket?.ctimeMs), surroundings);
  }

  addressManager(): Promise<'networkd'> {
    return Promise.resolve('networkd');
  }

  check({ ssid, security, password = '', enterprise }: ResolvedNetwork): void {
    const refuse = (what: string, hint: string): never => {
      throw beyondDaemon('netplan', what, `${hint} Or install NetworkManager on the device.`);
    };
    if (!isText(ssid)) refuse('join a network whose name is not UTF-8', 'Rename the network.');
    // netplan leaves a backslash unescaped, and the supplicant reads a # after a quote as a comment.
    if (/\\|".*#/s.test(Buffer.from(ssid).toString()))
      refuse('save a name with a \\, or with a # after a "', 'Rename the network.');
    if (security === 'owe') refuse('join an OWE network', 'Use an open or a WPA2 network.');
    if (security === 'wpa3' && !/^.{8,63}$/.test(password)) refuse('use this WPA3 password', 'Use 8 to 63 characters.');
    if (enterprise?.domain && !enterprise.insecureSkipServerVerification) {
      refuse("check an 802.1X server's domain", 'Leave out `domain`, and give a CA that signs only for that network.');
    }
    if (enterprise?.method === 'ttls' && enterprise.phase2 === 'gtc') refuse('do GTC inside TTLS', 'Use PEAP.');
    const { identity, anonymousIdentity, privateKeyPassword } = enterprise ?? {};
    const texts = [identity, anonymousIdentity, privateKeyPassword, enterprise || security === 'wpa3' ? password : ''];
    if (MANGLED.test(texts.join(''))) {
      refuse('save a WPA3 or 802.1X value that holds " or \\', 'Write an identity as user@domain, and avoid the two.');
    }
  }

  /** Nothing raises an interface that no file names. */
  async switchOn(): Promise<void> {
    const flags = Number(await read(`/sys/class/net/${this.interfaceName}/flags`));
    if (flags % 2 === 0) await printedBy('ip', 'link', 'set', this.interfaceName, 'up');
  }

  fileOf(network: ResolvedNetwork, facts: FileFacts): { path: string; content: string } {
    const accessPoint = { ...credentials(network, facts), ...(network.hidden && { hidden: true }) };
    const wifi = {
      dhcp4: true,
      optional: true,
      'access-points': { [Buffer.from(network.ssid).toString()]: accessPoint },
    };
    // JSON is YAML, but for a few characters that YAML takes as line breaks or refuses.
    const text = JSON.stringify({ network: { version: 2, wifis: { [this.interfaceName]: wifi } } }, undefined, 2);
    const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const content = `# Written by nuskit.\n${text.replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escape)}\n`;
    // Of two files that name one network, the later in the alphabet counts.
    return { path: `${FOLDER}/zz-nuskit-${facts.id}.yaml`, content };
  }

  async profiles(): Promise<ForeignProfile[]> {
    const blocks = (await textOf(`/run/netplan/wpa-${this.interfaceName}.conf`)).split(/^network=\{/m).slice(1);
    return blocks.map((block) => {
      const [, escaped, name = ''] = /^\s*ssid=(P?)"(.*)"$/m.exec(block) ?? [];
      const bytes = Buffer.from(name);
      return {
        ssid: escaped ? unescapeName(bytes.toString('latin1')) : new Uint8Array(bytes),
        security: securityOf(block.match(/^\s*key_mgmt=.*/m) ?? []) ?? 'open',
        hidden: /^\s*scan_ssid=1/m.test(block),
      };
    });
  }

  async reload(isRetry: boolean): Promise<void> {
    const unit = `netplan-wpa-${this.interfaceName}.service`;
    const addressing = (): Promise<string> => textOf(`/run/systemd/network/10-netplan-${this.interfaceName}.network`);
    const before = await addressing();
    await runSystemTool('netplan', 'generate');
    const isWanted = (await this.profiles()).length > 0;
    const isDone = (await printedBy(...this.#cli, isWanted ? 'reconfigure' : 'terminate')).trim() === 'OK';
    if (!isDone && !isWanted && (await this.#isRunning())) await runSystemTool('systemctl', 'stop', unit);
    if (!isDone && isWanted) {
      await runSystemTool('systemctl', 'daemon-reload');
      await runSystemTool('systemctl', 'restart', unit);
    }
    // Only when it must, since some versions of networkd then renew the leases of all interfaces.
    if (!isRetry && (await addressing()) === before) return;
    await runSystemTool('systemctl', 'start', 'systemd-networkd.service');
    await runSystemTool('networkctl', 'reload');
  }

  /** Selecting a network disables the others, until the try ends or the agent dies. */
  attempt(ssid: Uint8Array): Observable<Clue> {
    const enableAll = [...this.#cli, 'enable_network', 'all'];
    const select = (index: number): Observable<Clue> => {
      const callOff = ifAgentDies(...enableAll);
      const lines = linesOf(...this.#cli).pipe(share());
      const selected = lines.pipe(
        filter((line) => line.includes('Interactive mode')),
        take(1),
        mergeMap(() => printedBy(...this.#cli, 'disconnect')),
        share(),
      );
      return merge(
        lines.pipe(skipUntil(selected), mergeMap(eventClues)),
        selected.pipe(
          mergeMap(() => printedBy(...this.#cli, 'select_network', String(index))),
          ignoreElements(),
        ),
      ).pipe(finalize(() => void printedBy(...enableAll).then(callOff)));
    };
    return findAndConnect(() => this.#indexOf(ssid), select);
  }

  async #isRunning(): Promise<boolean> {
    return (await printedBy(...this.#cli, 'ping')).includes('PONG');
  }

  /** The supplicant numbers its networks in the order of its file. */
  async #indexOf(ssid: Uint8Array): Promise<number | undefined> {
    if (!(await pollFor(() => this.#isRunning(), this.#surroundings.limits.daemon))) {
      throw beyondDaemon('netplan', 'start wpa_supplicant for Wi-Fi', 'Install wpasupplicant on the device.');
    }
    await printedBy(...this.#cli, 'pmksa_flush');
    const index = (await this.profiles()).findIndex((profile) => sameBytes(profile.ssid, ssid));
    return index < 0 ? undefined : index;
  }
}
