// The real backends, on a private bus with fake daemons.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DBusError, variant } from '@nuskit/dbus';
import { utf8 } from '@nuskit/protocol';
import { NEVER } from 'rxjs';
import { afterEach, beforeEach } from 'vitest';
import { callDaemon } from '../../../../test/support/bus-daemon.ts';
import { startPrivateBus } from '../../../../test/support/private-bus.ts';
import { chooseNetworkBackend } from '../../src/backends/wifi/choose-backend.ts';
import { fakeNetworkManager, NM } from './fake-network-manager.ts';

export const SUPPLICANT = 'fi.w1.wpa_supplicant1';
export const CHANGE = '1'.repeat(32);
export const home = { ssid: utf8('Home'), security: 'wpa2', password: 'correct horse' } as const;
export const options = { signal: new AbortController().signal, onStep: () => undefined };
export const kernel = {
  addresses: () => [],
  defaultRoutes: async () => [],
  changes: NEVER,
  neighbourAnswers: async () => false,
  wifiBlock: async () => undefined,
  country: async () => undefined,
  bands: async () => [],
  wifiInterfaces: async () => [],
  isUp: async () => false,
  link: async () => undefined,
  macAddress: async () => undefined,
};

/** Those of the test that is running. */
export let daemon, stateDir, backend;

export function open(limits = {}, others = {}) {
  return (backend = chooseNetworkBackend({ stateDir, busAddress: daemon.address, kernel, limits, ...others }));
}

export async function startManager() {
  const bus = await daemon.connect();
  const fake = fakeNetworkManager(bus, join(stateDir, 'profile'));
  await callDaemon(bus, 'RequestName', 'su', [NM, 0]);
  return Object.assign(fake, { bus });
}

export async function startSupplicant(configFile: string, methods = {}, moreProperties = () => ({})) {
  const bus = await daemon.connect(SUPPLICANT);
  const path = '/fi/w1/wpa_supplicant1/Interfaces/0';
  bus.objects.export('/fi/w1/wpa_supplicant1', {
    [SUPPLICANT]: { properties: () => ({ Interfaces: variant('ao', [path]) }) },
  });
  const properties = () => ({
    Ifname: variant('s', 'wlan0'),
    ConfigFile: variant('s', configFile),
    Networks: variant('ao', []),
    ...moreProperties(),
  });
  bus.objects.export(path, { [`${SUPPLICANT}.Interface`]: { properties, methods } });
  return { bus, path };
}

export const refuse = (name: string, message: string) => () => {
  throw new DBusError(name, message);
};

export function usePrivateBus() {
  beforeEach(async () => {
    daemon = await startPrivateBus();
    stateDir = mkdtempSync(join(tmpdir(), 'nuskit-wifi-'));
  });
  afterEach(async () => {
    await backend.close();
    await daemon.stop();
    rmSync(stateDir, { recursive: true });
  });
}
