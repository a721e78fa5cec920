// NetworkManager and ConnMan run wpa_supplicant underneath, and blur what it reports: a bad certificate and a bad
// identity are both "no secrets", and a wrong WPA3 password is "network not found". So their drivers listen to it too.
import type { Bus, RemoteInterface } from '@nuskit/dbus';
import { map, merge, mergeMap, pairwise, startWith, filter, type Observable } from 'rxjs';
import type { Clue } from './diagnosis.ts';
import { Daemon, readEach } from './system-bus.ts';

export const SUPPLICANT = 'fi.w1.wpa_supplicant1';
export const SUPPLICANT_INTERFACE = `${SUPPLICANT}.Interface`;

export interface InterfaceProperties {
  Ifname: string;
  /** Empty when another daemon, such as NetworkManager or ConnMan, made the interface. */
  ConfigFile?: string;
  State: string;
  Scanning: boolean;
  CurrentNetwork: string;
  CurrentBSS: string;
  Networks: string[];
  BSSs: string[];
  AuthStatusCode: number;
  AssocStatusCode: number;
}

/** 802.11 status codes with which access points refuse WPA3's proof of the password. */
const SAE_REFUSALS = [1, 15];
/** Made up by drivers when an access point does not answer. */
const STATUS_TIMEOUT = 16;
/** "Come back later", which the kernel does by itself. */
const STATUS_TEMPORARY = 30;

export async function supplicantInterfaces(
  supplicant: Daemon,
): Promise<{ object: RemoteInterface; properties: InterfaceProperties }[]> {
  const paths = await supplicant.object('/fi/w1/wpa_supplicant1', SUPPLICANT).get<string[]>('Interfaces');
  return readEach(paths, async (path) => {
    const object = supplicant.object(path, SUPPLICANT_INTERFACE);
    return { object, properties: await object.getAll<InterfaceProperties>() };
  });
}

/** The supplicant under another daemon, if there is one and the agent may listen to it. Diagnosis is coarser without. */
export async function supplicantUnder(bus: Bus, interfaceName: string): Promise<RemoteInterface | undefined> {
  const supplicant = await Daemon.find(bus, SUPPLICANT);
  const interfaces = supplicant ? await supplicantInterfaces(supplicant).catch(() => []) : [];
  return interfaces.find(({ properties }) => properties.Ifname === interfaceName)?.object;
}

/** What an interface reports about whichever network it is trying. */
export function supplicantClues(object: RemoteInterface): Observable<Clue> {
  const changes = object.changes<InterfaceProperties>();
  return merge(
    changes.pipe(mergeMap(statusClues)),
    changes.pipe(
      map(({ State }) => State),
      filter((state) => state !== undefined),
      startWith(''),
      pairwise(),
      mergeMap(([before, now]) => stateClues(before, now)),
    ),
    object.signals<[string, string]>('EAP').pipe(mergeMap(([event, detail]) => eapClues(event, detail))),
  );
}

function stateClues(before: string, now: string): Clue[] {
  if (now === 'associated' || now === '4way_handshake') return [{ kind: 'authenticating' }];
  return before === '4way_handshake' && now === 'disconnected' ? [{ kind: 'key-refused' }] : [];
}

export function statusClues({ AuthStatusCode = 0, AssocStatusCode = 0 }: Partial<InterfaceProperties>): Clue[] {
  if (SAE_REFUSALS.includes(AuthStatusCode)) return [{ kind: 'authentication-refused', status: AuthStatusCode }];
  const refused = ![0, STATUS_TIMEOUT, STATUS_TEMPORARY].includes(AssocStatusCode);
  return refused ? [{ kind: 'turned-away', status: AssocStatusCode }] : [];
}

export function eapClues(event: string, detail: string): Clue[] {
  if (event === 'local TLS alert' && detail !== 'close notify')
    return [{ kind: 'certificate-rejected', alert: detail }];
  return event === 'completion' && detail === 'failure' ? [{ kind: 'identity-rejected' }] : [];
}
