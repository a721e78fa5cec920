import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { JoinStep, NetworkBackend } from '../../packages/peripheral/src/backends/wifi/backend.ts';

/** What must be in range, in the form of a `--simulate` file. */
export const CONTRACT_NETWORKS = [
  { ssid: 'Home Net', security: 'wpa2', password: 'correct horse' },
  { ssid: 'Sae Net', security: 'wpa3', password: 'battery staple' },
  { ssid: 'Cafe', security: 'open' },
  { ssid: 'Attic ', security: 'wpa2', password: 'out of sight', hidden: true },
  { ssid: 'No Lease', security: 'open', dhcp: false, joinMs: 1 },
] as const;

const bytes = (text: string) => new TextEncoder().encode(text);
const text = (ssid?: Uint8Array) => ssid && new TextDecoder().decode(ssid);
const [home, sae, cafe, attic, noLease] = CONTRACT_NETWORKS.map(({ ssid, dhcp: _dhcp, joinMs: _joinMs, ...rest }) => ({
  ...rest,
  ssid: bytes(ssid),
}));

/**
 * What every network backend must do. The tests follow one device, from nothing saved, in order.
 * `open` gives a backend as a new process would have it, after the last one was killed.
 */
export function backendContract(open: () => Promise<NetworkBackend>) {
  let backend: NetworkBackend;
  let watching;
  let online: boolean | undefined;

  async function restart() {
    watching?.unsubscribe();
    backend = await open();
    watching = backend.online.subscribe((value) => (online = value));
  }

  const newChange = () => randomBytes(16).toString('hex');
  const savedNames = async () => (await backend.saved()).map(({ ssid }) => text(ssid)).sort();

  async function join(change, network, signal = new AbortController().signal) {
    const steps: JoinStep[] = [];
    await backend.join(change, network, { signal, onStep: (step) => steps.push(step) });
    return steps;
  }

  async function expectOn(name: string, saved: string[]) {
    const status = await backend.status();
    expect([status.connected, text(status.ssid)]).toEqual([true, name]);
    expect(status.addresses[0]).toMatch(/^\d+\.\d+\.\d+\.\d+$/);
    expect(await savedNames()).toEqual(saved);
  }

  beforeAll(restart);
  afterAll(async () => {
    watching?.unsubscribe();
    await backend?.close();
  });

  test('begins offline, with nothing saved', async () => {
    expect(await backend.status()).toMatchObject({ connected: false, addresses: [] });
    expect(await backend.saved()).toEqual([]);
    expect((await backend.radio()).bands).toContain('2.4');
    await expect.poll(() => online).toBe(false);
  });

  test('a scan lists what is in range, and a hidden network only when it is probed for', async () => {
    const found = await backend.scan();
    expect(found.map(({ ssid, security }) => [text(ssid), security]).sort()).toEqual([
      ['Cafe', 'open'],
      ['Home Net', 'wpa2'],
      ['No Lease', 'open'],
      ['Sae Net', 'wpa3'],
    ]);
    for (const { signal } of found) expect(signal).toBeLessThan(0);
    expect((await backend.scan({ probe: attic.ssid })).map(({ ssid }) => text(ssid))).toContain('Attic ');
  });

  test('a join saves nothing until it is told to', async () => {
    const change = newChange();
    const steps = await join(change, home);
    expect([steps.at(0), steps.at(-1)]).toEqual(['associating', 'getting-address']);
    await expectOn('Home Net', []);
    await backend.save(change, []);
    await backend.settle(change);
    expect(await backend.saved()).toEqual([
      { ssid: home.ssid, security: 'wpa2', hidden: false, priority: 0, managed: true },
    ]);
    await expect.poll(() => online).toBe(true);
  });

  test.each([
    ['a wrong password for the network it is on', 'wrong-password', { ...home, password: 'not the password' }],
    ['a wrong WPA3 password', 'wrong-password', { ...sae, password: 'not the password' }],
    ['an absent network', 'network-not-found', { ...home, ssid: bytes('Nowhere') }],
    ['a network without DHCP', 'no-address', noLease],
  ])('%s is %s, and the old network comes back', async (_name, code, network) => {
    const change = newChange();
    const error = await join(change, network).catch((failure) => failure);
    expect(error).toMatchObject({ code, hint: expect.stringMatching(/\w/) });
    expect(JSON.stringify(error)).not.toContain('not the password');
    await backend.revert(change);
    await expectOn('Home Net', ['Home Net']);
  });

  test('a join can be cancelled', async () => {
    const change = newChange();
    const controller = new AbortController();
    const joining = backend.join(change, noLease, { signal: controller.signal, onStep: () => controller.abort() });
    await expect(joining).rejects.toMatchObject({ code: 'cancelled' });
    await backend.revert(change);
    await expectOn('Home Net', ['Home Net']);
  });

  test.each(['join', 'save'])('a new process reverts a change that was cut off after its %s', async (last) => {
    const change = newChange();
    await join(change, cafe);
    if (last === 'save') await backend.save(change, [sae]);
    await restart();
    await backend.revert(change);
    await expectOn('Home Net', ['Home Net']);
    await backend.revert(change);
    await expectOn('Home Net', ['Home Net']);
  });

  test('a new process settles a change, which replaces older profiles of the same name', async () => {
    const change = newChange();
    await join(change, { ...attic, priority: 9 });
    await backend.save(change, [{ ...home, priority: -3 }]);
    await restart();
    await backend.settle(change);
    await backend.settle(change);
    await expectOn('Attic ', ['Attic ', 'Home Net']);
    expect((await backend.saved()).sort((a, b) => b.priority - a.priority)).toMatchObject([
      { ssid: attic.ssid, hidden: true, priority: 9 },
      { ssid: home.ssid, hidden: false, priority: -3 },
    ]);
  });

  test('a late settle spares a later change, whose revert brings back the settled one', async () => {
    const [earlier, later] = [newChange(), newChange()];
    await join(earlier, { ...attic, priority: 7 });
    await backend.save(earlier, []);
    await join(later, { ...attic, priority: 8 });
    await backend.save(later, []);
    await backend.settle(earlier);
    expect(await backend.saved()).toContainEqual(expect.objectContaining({ priority: 8 }));
    await backend.revert(later);
    await expectOn('Attic ', ['Attic ', 'Home Net']);
    expect(await backend.saved()).toContainEqual(expect.objectContaining({ ssid: attic.ssid, priority: 7 }));
  });

  test('a change that never began can be reverted and settled', async () => {
    await backend.revert(newChange());
    await backend.settle(newChange());
    await expectOn('Attic ', ['Attic ', 'Home Net']);
  });

  test('networks can be remembered untried, and forgotten', async () => {
    const change = newChange();
    await backend.save(change, [sae]);
    await backend.settle(change);
    await expectOn('Attic ', ['Attic ', 'Home Net', 'Sae Net']);
    expect(await backend.forget(sae.ssid)).toBe(1);
    expect(await backend.forget(bytes('Attic'))).toBe(0);
    expect(await backend.forgetManaged()).toBe(2);
    expect(await backend.saved()).toEqual([]);
    await expect.poll(() => online).toBe(false);
  });
}
