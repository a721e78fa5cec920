import { readFile } from 'node:fs/promises';
import { errnoOf, fromHex, sameBytes, toHex, type WifiStatus } from '@nuskit/protocol';
import { of, switchMap, type Observable } from 'rxjs';
import type { AccessPoint, ResolvedNetwork } from '../backend.ts';
import { storeCertificates } from '../linux/certificates.ts';
import { tryOnce, type Clue } from '../linux/diagnosis.ts';
import { makeLasting } from '../linux/disk.ts';
import type { Driver, DaemonProfile, OnFailedTry, ProfileFilter, Surroundings } from '../linux/driver.ts';
import { asStorageFailure, radioBlocked } from '../linux/failures.ts';
import { addressClues, freshAddressCheck, linkStatus } from '../linux/link.ts';
import type { FileDaemon } from './daemon.ts';
import { heardLately, scan } from './iw-scan.ts';
import {
  profileRecord,
  replaceFiles,
  topLayer,
  without,
  type Entry,
  type Files,
  type ProfileRecord,
} from './profile-files.ts';

/** The run of the daemon in which the device was last put on its preferred network. */
let rankedRun: string | undefined;

function profileOf({ id, path, ssidHex, security, hidden, priority, state }: Entry): DaemonProfile {
  return { id, path, ssid: fromHex(ssidHex), security, hidden, priority, managed: !!id, trial: state === 'trial' };
}

function contentOf(path: string): Promise<string | null> {
  return readFile(path, 'base64').catch((error: unknown) =>
    errnoOf(error) === 'ENOENT' ? null : asStorageFailure(error),
  );
}

/** Wi-Fi through a daemon that is set up by files. The kernel, and not the daemon, tells what is in range and joined. */
export class FileDriver implements Driver {
  readonly name: Driver['name'];
  readonly #daemon: FileDaemon;
  readonly #record: ProfileRecord;
  readonly #surroundings: Surroundings;

  constructor(daemon: FileDaemon, surroundings: Surroundings) {
    this.name = daemon.name;
    this.#daemon = daemon;
    this.#record = profileRecord(surroundings);
    this.#surroundings = surroundings;
  }

  interfaceName(): Promise<string> {
    return Promise.resolve(this.#daemon.interfaceName);
  }

  addressManager(): ReturnType<Driver['addressManager']> {
    return this.#daemon.addressManager();
  }

  check(network: ResolvedNetwork, keepsAddress: boolean): void {
    this.#daemon.check(network, keepsAddress);
  }

  async readyInterface(): Promise<string> {
    const { interfaceName } = this.#daemon;
    await this.#daemon.switchOn();
    const block = await this.#surroundings.kernel.wifiBlock(interfaceName);
    if (block) throw radioBlocked(block);
    return interfaceName;
  }

  status(): Promise<WifiStatus> {
    return linkStatus(this.#daemon.interfaceName, this.#surroundings.kernel);
  }

  scan(probe: Uint8Array | undefined, signal?: AbortSignal): Promise<void> {
    return scan(this.#daemon.interfaceName, { probe, signal, ms: this.#surroundings.limits.scan });
  }

  accessPoints(): Promise<AccessPoint[]> {
    return heardLately(this.#daemon.interfaceName);
  }

  async addTrial(id: string, network: ResolvedNetwork): Promise<Observable<Clue>> {
    const attempts = await this.#attempts(network.ssid, network.ipv4?.address);
    await this.#add(new Map([[id, network]]), 'trial');
    return attempts;
  }

  save(networks: ReadonlyMap<string, ResolvedNetwork>): Promise<void> {
    return this.#add(networks, 'saved');
  }

  async settle(): Promise<void> {
    // A record of version 1 may still hold an old password.
    await this.#record.write(await this.#record.read());
    // The owner has just chosen this network, whatever the priorities say.
    rankedRun = this.#daemon.run;
  }

  async profiles(): Promise<DaemonProfile[]> {
    const { profiles } = await this.#record.read();
    return [...profiles, ...(await this.#foreign(profiles))].map(profileOf);
  }

  async remove(isUnwanted: ProfileFilter): Promise<void> {
    const ssidHex = await this.#joinedSsidHex();
    const { profiles } = await this.#record.read();
    const unwanted = [...profiles, ...(await this.#foreign(profiles))].filter(
      (each) => each.path && isUnwanted(profileOf(each)),
    );
    for (const each of unwanted) if (!each.backup) await this.#daemon.release?.(profileOf(each));
    await this.#apply(unwanted.length > 0 ? without(profiles, unwanted) : undefined, ssidHex);
  }

  async undo(isMade: ProfileFilter): Promise<void> {
    const { profiles } = await this.#record.read();
    const made = profiles.filter((each) => isMade(profileOf(each)));
    await this.#apply(made[0] && without(profiles, made), made[0]?.formerSsidHex);
  }

  /** None of these daemons has priorities. So once after each of its starts, a better network in range is joined. */
  async rejoin(signal: AbortSignal, onFailedTry: OnFailedTry): Promise<boolean> {
    const { kernel, limits } = this.#surroundings;
    const { interfaceName, run } = this.#daemon;
    const link = await kernel.link(interfaceName);
    if ((link && rankedRun === run) || (await kernel.wifiBlock(interfaceName))) return false;
    const saved = (await this.profiles()).sort((a, b) => b.priority - a.priority);
    const current = saved.findIndex(({ ssid }) => link && sameBytes(ssid, link.ssid));
    const better = link ? saved.slice(0, Math.max(current, 0)).filter(({ managed }) => managed) : saved;
    if (link) rankedRun = run;
    if (better.length === 0) return false;
    await this.scan(undefined, signal);
    const heard = await this.accessPoints();
    for (const profile of better) {
      const { ssid, hidden } = profile;
      if (!hidden && !heard.some((each) => sameBytes(each.ssid, ssid))) continue;
      const outcome = await tryOnce(await this.#attempts(ssid), limits, { signal });
      if (outcome.kind === 'joined') {
        rankedRun = run;
        return false;
      }
      onFailedTry(profile, outcome, heard);
    }
    if (link) await this.#returnTo(link.ssid);
    return !link;
  }

  async #add(networks: ReadonlyMap<string, ResolvedNetwork>, state: Entry['state']): Promise<void> {
    await this.#apply(); // so that the backups are of the right files
    const { profiles: own } = await this.#record.read();
    const fresh = [...networks].filter(([id]) => !own.some((each) => each.id === id));
    const isDisplaced = ({ ssidHex, path, backup }: Entry): boolean =>
      path !== '' && !backup && fresh.some(([, { ssid }]) => toHex(ssid) === ssidHex);
    const foreign = (await this.#foreign([])).filter(
      (each) => isDisplaced(each) && !own.some(({ path }) => path === each.path),
    );

    const files: Files = {};
    const kept: Entry[] = [];
    for (const each of [...own, ...foreign]) {
      if (isDisplaced(each)) {
        files[each.path] = null;
        kept.push({ ...each, backup: { content: await contentOf(each.path), layer: topLayer(own, each.ssidHex) + 1 } });
      } else kept.push(each.id && networks.has(each.id) ? { ...each, state } : each);
    }
    const formerSsidHex = await this.#joinedSsidHex();
    const added: Entry[] = [];
    for (const [id, network] of fresh) {
      const { ssid, security, hidden = false, priority = 0, enterprise } = network;
      const certificates = await storeCertificates(this.#surroundings.stateDir, id, enterprise);
      const { path, content } = this.#daemon.fileOf(network, { id, certificates, isHeard: state === 'trial' });
      files[path] = Buffer.from(content).toString('base64');
      added.push({ id, path, ssidHex: toHex(ssid), security, hidden, priority, state, formerSsidHex });
    }

    const profiles = state === 'trial' ? [...added, ...kept] : [...kept, ...added];
    await this.#apply({ profiles, files }, state === 'trial' ? undefined : formerSsidHex);
    await makeLasting(profiles.filter((each) => each.state === 'saved' && !each.backup).map(({ path }) => path));
  }

  /**
   * Changes the files, has the daemon load them, and joins `ssidHex` if the daemon still knows it. All that is recorded
   * first, so the next call finishes it after a failure or a crash, even with no change of its own.
   */
  async #apply(change?: { profiles: Entry[]; files: Files }, ssidHex?: string): Promise<void> {
    const before = await this.#record.read();
    const { profiles } = change ?? before;
    const pending = {
      files: { ...before.pending?.files, ...change?.files },
      ssidHex: ssidHex ?? before.pending?.ssidHex,
    };
    if (Object.keys(pending.files).length === 0) return change && this.#record.write({ profiles });
    if (change) await this.#record.write({ profiles, pending });
    await replaceFiles(pending.files);
    await this.#daemon.reload(before.pending !== undefined);
    const wanted = (await this.profiles()).find(({ ssid }) => toHex(ssid) === pending.ssidHex);
    // The files are right even if that network has gone meanwhile.
    if (wanted) await this.#returnTo(wanted.ssid).catch(() => undefined);
    await this.#record.write({ profiles });
  }

  /** What the daemon has saved for networks other than those of `own`. The path is empty for a shared file. */
  async #foreign(own: readonly Entry[]): Promise<Entry[]> {
    return (await this.#daemon.profiles())
      .map(({ ssid, path = '', ...rest }): Entry => ({
        ...rest,
        path,
        ssidHex: toHex(ssid),
        priority: 0,
        state: 'saved',
      }))
      .filter((each) => !own.some(({ ssidHex }) => ssidHex === each.ssidHex));
  }

  async #attempts(ssid: Uint8Array, fixedAddress?: string): Promise<Observable<Clue>> {
    const { kernel } = this.#surroundings;
    const { interfaceName } = this.#daemon;
    const hasAddress = await freshAddressCheck(interfaceName, kernel, fixedAddress);
    // The daemon may have gone on to another network by itself.
    const isJoined = async (): Promise<boolean> => (await hasAddress()) && this.#isOn(ssid);
    return this.#daemon
      .attempt(ssid)
      .pipe(switchMap((clue) => (clue.kind === 'getting-address' ? addressClues(isJoined) : of(clue))));
  }

  async #joinedSsidHex(): Promise<string | undefined> {
    const { ssid } = await this.status();
    return ssid && toHex(ssid);
  }

  async #isOn(ssid: Uint8Array): Promise<boolean> {
    return (await this.#joinedSsidHex()) === toHex(ssid);
  }

  async #returnTo(ssid: Uint8Array): Promise<void> {
    for (let tries = 0; tries < 2 && !(await this.#isOn(ssid)); tries++) {
      await tryOnce(await this.#attempts(ssid), this.#surroundings.limits, {});
    }
  }
}
