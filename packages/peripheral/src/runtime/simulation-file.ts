import { stat } from 'node:fs/promises';
import { read, readDocument, type Reader } from '@nuskit/command';
import { invalidInput, messageOf, refuseProblems, ssidProblems } from '@nuskit/protocol';
import { concatMap, distinctUntilChanged, exhaustMap, filter, interval, type Observable } from 'rxjs';
import type { Log } from '../host/log.ts';
import type { SimulatedNetwork } from '../backends/wifi/simulated.ts';
import { partsOf } from './option-forms.ts';
import { NETWORK_FORMS, type NetworkEntry } from './simulated-networks.ts';

const POLL_MS = 500;

const entry = read.section(partsOf(NETWORK_FORMS, 'written')) as Reader<NetworkEntry>;

const network: Reader<SimulatedNetwork> = read.refined(entry, ({ ssid: named, ssidHex, ...rest }) => {
  const ssid = (ssidHex ?? named) as Uint8Array | undefined;
  if (!ssid) throw invalidInput('This network has no name.', 'Give ssid or ssidHex.');
  refuseProblems(ssidProblems(ssid));
  return { ssid, ...rest };
});

/** Reads the file of `--simulate`. */
export function readSimulationFile(path: string): Promise<SimulatedNetwork[]> {
  return readDocument(path, read.notEmpty(read.list(network)));
}

/** The file's networks after each change of it. It polls, since an editor's rename and a container's mount defeat `watch`. */
export function watchSimulationFile(
  path: string,
  log: Log,
  ticks: Observable<unknown> = interval(POLL_MS),
): Observable<SimulatedNetwork[]> {
  async function version(): Promise<string | undefined> {
    const found = await stat(path).catch(() => undefined);
    // A pipe can be read only once.
    return found?.isFile() ? `${found.ino} ${found.size} ${found.mtimeMs} ${found.ctimeMs}` : undefined;
  }
  const readOrWarn = (): Promise<SimulatedNetwork[] | undefined> =>
    readSimulationFile(path).catch((error: unknown) => {
      log('warning', `the simulated networks stay as they were: ${messageOf(error)}`);
      return undefined;
    });
  return ticks.pipe(
    exhaustMap(version),
    filter(Boolean),
    distinctUntilChanged(),
    concatMap(readOrWarn),
    filter(Boolean),
  );
}
