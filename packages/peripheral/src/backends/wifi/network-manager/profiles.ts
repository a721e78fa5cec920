import { ignoring, isDBusError, plain, type RemoteInterface } from '@nuskit/dbus';
import { NuskitError, printable, type Security } from '@nuskit/protocol';
import type { ResolvedNetwork } from '../backend.ts';
import { storeCertificates } from '../linux/certificates.ts';
import { flush, makeLasting } from '../linux/disk.ts';
import type { DaemonProfile } from '../linux/driver.ts';
import { asStorageFailure, daemonStopped, storageFailed } from '../linux/failures.ts';
import { isProfileId, profileId } from '../linux/profile-id.ts';
import { readEach, unlessVanished, type Daemon } from '../linux/system-bus.ts';
import { MANAGER_PATH, NETWORK_MANAGER } from './api.ts';
import { connectionSettings, PREVIOUS_KEY } from './connection-settings.ts';

interface StoredSettings {
  connection: { uuid: string; 'autoconnect-priority'?: number; autoconnect?: boolean; timestamp?: bigint };
  '802-11-wireless'?: { ssid: Uint8Array; mode?: string; hidden?: boolean };
  '802-11-wireless-security'?: { 'key-mgmt': string };
  user?: { data?: Record<string, string> };
}

const TO_DISK = 0x1;
const HIGHEST_PRIORITY = 999;
/** Always the same, so that one left by an agent that died is found again. */
const PROBE_ID = profileId('probe', 0);
const SECURITY_BY_KEY_MANAGEMENT: Record<string, Security> = {
  'wpa-psk': 'wpa2',
  sae: 'wpa3',
  owe: 'owe',
  none: 'wep',
};

/** NetworkManager's Wi-Fi profiles. */
export class Profiles {
  readonly #daemon: Daemon;
  readonly #settings: RemoteInterface;
  readonly #stateDir: string;

  constructor(daemon: Daemon, stateDir: string) {
    this.#daemon = daemon;
    this.#settings = daemon.object(`${MANAGER_PATH}/Settings`, `${NETWORK_MANAGER}.Settings`);
    this.#stateDir = stateDir;
  }

  /** Those that join a network. A hotspot is none of nuskit's business, even with the same name. */
  async list(): Promise<(DaemonProfile & { uuid: string; autoconnect: boolean; lastUsed: number })[]> {
    const [paths] = await this.#settings.call<[string[]]>('ListConnections');
    return readEach(paths, async (path) => {
      // A profile can be private to another user.
      const settings = await this.#read(path).catch(ignoring('Settings.PermissionDenied'));
      const wireless = settings?.['802-11-wireless'];
      if (!wireless || (wireless.mode ?? 'infrastructure') !== 'infrastructure') return undefined;
      const { uuid, autoconnect = true, 'autoconnect-priority': priority = 0 } = settings.connection;
      const keyManagement = settings['802-11-wireless-security']?.['key-mgmt'];
      const managed = isProfileId(uuid);
      return {
        path,
        uuid,
        autoconnect,
        lastUsed: Number(settings.connection.timestamp ?? 0),
        id: managed ? uuid : undefined,
        managed,
        trial: managed && !autoconnect && (await this.#connection(path).get<boolean>('Unsaved')),
        ssid: wireless.ssid,
        security: keyManagement ? (SECURITY_BY_KEY_MANAGEMENT[keyManagement] ?? 'enterprise') : 'open',
        hidden: wireless.hidden ?? false,
        priority,
      };
    });
  }

  async pathOf(uuid: string): Promise<string | undefined> {
    const finding = this.#settings.call<[string]>('GetConnectionByUuid', 's', [uuid]);
    return (await finding.catch(ignoring('InvalidConnection')))?.[0];
  }

  /** The UUID that was active when this profile was tried. */
  async previousOf(path: string): Promise<string | undefined> {
    return (await unlessVanished(this.#read(path)))?.user?.data?.[PREVIOUS_KEY];
  }

  async addTrial(id: string, network: ResolvedNetwork, previous: string | undefined): Promise<string> {
    const certificates = await storeCertificates(this.#stateDir, id, network.enterprise);
    const settings = connectionSettings(network, { id, certificates, autoconnect: false, previous });
    const [path] = await this.#settings.call<[string]>('AddConnectionUnsaved', 'a{sa{sv}}', [settings]).catch(invalid);
    return path;
  }

  /**
   * Makes every scan ask for a name, by a hidden profile in memory that is never joined. `RequestScan` takes names too,
   * but NetworkManager crashes if it is given one that is still in its queue, and nothing shows that queue.
   */
  async whileProbing(ssid: Uint8Array, work: () => Promise<void>): Promise<void> {
    await this.#removeProbe();
    await this.addTrial(PROBE_ID, { ssid, security: 'open', hidden: true, priority: HIGHEST_PRIORITY }, undefined);
    await work().finally(() => this.#removeProbe());
  }

  async save(id: string, network: ResolvedNetwork): Promise<void> {
    const certificates = await storeCertificates(this.#stateDir, id, network.enterprise);
    const trial = await this.pathOf(id);
    const previous = trial && (await this.previousOf(trial));
    const settings = connectionSettings(network, { id, certificates, autoconnect: true, previous });
    const writing = trial
      ? this.#connection(trial).call('Update2', 'a{sa{sv}}ua{sv}', [settings, TO_DISK, {}])
      : this.#settings.call('AddConnection', 'a{sa{sv}}', [settings]);
    await writing.catch(invalid).catch(asStorageFailure);

    // Netplan replaces the object as it saves, so look it up again.
    const path = await this.pathOf(id);
    if (!path) throw daemonStopped();
    const { Unsaved, Filename } = await this.#connection(path).getAll<{ Unsaved: boolean; Filename: string }>();
    if (Unsaved && !Filename.includes('netplan'))
      throw storageFailed('NetworkManager kept the profile in memory only.');
    await makeLasting([Filename]);
  }

  async remove(profiles: readonly DaemonProfile[]): Promise<void> {
    const files: string[] = [];
    for (const { path, trial } of profiles) {
      const connection = this.#connection(path);
      const file = await unlessVanished(connection.get<string>('Filename'));
      await unlessVanished(connection.call('Delete')).catch(asStorageFailure);
      if (file && !trial) files.push(file);
    }
    await flush(files);
  }

  async #removeProbe(): Promise<void> {
    const path = await this.pathOf(PROBE_ID);
    if (path) await unlessVanished(this.#connection(path).call('Delete'));
  }

  #connection(path: string): RemoteInterface {
    return this.#daemon.object(path, `${NETWORK_MANAGER}.Settings.Connection`);
  }

  async #read(path: string): Promise<StoredSettings> {
    return plain((await this.#connection(path).call('GetSettings'))[0]) as StoredSettings;
  }
}

/** Keeps only the name of the property that NetworkManager refused, since its message may quote the value. */
function invalid(error: unknown): never {
  if (!isDBusError(error, 'InvalidProperty', 'MissingProperty', 'InvalidSetting', 'MissingSetting')) throw error;
  const property = printable(/^[\w.-]+(?=:)/.exec(error.message)?.[0] ?? 'a setting');
  const message = `NetworkManager cannot use ${property} as given.`;
  if (property.endsWith('ca-cert')) {
    throw new NuskitError('certificate-rejected', message, 'Give the CA certificate as a PEM or DER file.');
  }
  if (/client-cert|private-key/.test(property)) {
    const hint = "Give the client certificate and its key as PEM or DER files, and check the key's password.";
    throw new NuskitError('identity-rejected', message, hint);
  }
  throw new NuskitError(
    'backend-failed',
    message,
    "Check that setting. The device's NetworkManager may be too old for it.",
  );
}
