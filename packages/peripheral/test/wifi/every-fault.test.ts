// Holds every backend to what the contract says of retries and of late calls, by looking at the disk.
import { readFileSync } from 'node:fs';
import { ssidText, utf8 } from '@nuskit/protocol';
import { NEVER } from 'rxjs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { chooseNetworkBackend } from '../../src/backends/wifi/choose-backend.ts';
import { SIMULATED_WIFI_FORMAT, SimulatedWifi } from '../../src/backends/wifi/simulated.ts';
import { fileStore } from '../../src/host/file-store.ts';
import { DAEMONS, NAMES, storedIn } from './fake-daemons.ts';
import { machine, pathsUnder, put, resetMachine, textAt } from './fake-machine.ts';

vi.mock('node:fs/promises', async () => (await import('./fake-machine.ts')).files);
vi.mock('node:fs', async (original) => {
  const { machine } = await import('./fake-machine.ts');
  return { ...(await original<object>()), existsSync: (path) => machine.disk.has(path) };
});
vi.mock('@nuskit/dbus', async (original) => {
  const [real, { busOf }] = [await original<object>(), await import('./fake-machine.ts')];
  return { ...real, connectBus: async () => busOf(real) };
});
vi.mock('../../src/host/system-tool.ts', async () => (await import('./fake-machine.ts')).programs);
vi.mock('../../src/backends/wifi/linux/programs.ts', async (original) => ({
  ...(await original<object>()),
  ...(await import('./fake-machine.ts')).programs,
}));

const RELEASED_DISKS = JSON.parse(readFileSync(new URL('abbef19-mid-change.json', import.meta.url), 'utf8'));
const ADDRESSES = { a: '198.51.100.10', b: '198.51.100.11' };
const kernel = {
  addresses: () => (machine.link ? Object.values(ADDRESSES) : []),
  link: async () => machine.link && { ssid: utf8(machine.link), signal: -40 },
  isUp: async () => machine.link !== undefined,
  wifiInterfaces: async () => ['wlan0'],
  defaultRoutes: async () => [],
  wifiBlock: async () => undefined,
  macAddress: async () => undefined,
  changes: NEVER,
};

/** Change `0` is the owner's. Changes `a` and `b` have a static address for Home, and a certificate for Office. */
function network(change, name) {
  const enterprise = { method: 'peap', identity: 'me', caCertificate: utf8(`ca-${change}`) };
  return {
    ssid: utf8(name),
    password: `pass-${change}-${name}`,
    ...(name === 'Office' ? { security: 'enterprise', enterprise } : { security: 'wpa2' }),
    ...(name === 'Home' && change !== '0' && { ipv4: { address: `${ADDRESSES[change]}/24` } }),
  };
}

async function inVirtualTime(work) {
  let isDone = false;
  const result = work.finally(() => (isDone = true));
  result.catch(() => undefined);
  while (!isDone) {
    await new Promise(setImmediate);
    vi.advanceTimersToNextTimer();
  }
  return result;
}

beforeAll(
  () =>
    void vi.useFakeTimers({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance', 'Date'],
    }),
);
afterAll(() => void vi.useRealTimers());

describe.each(Object.keys(DAEMONS))('%s', (kind) => {
  let backend, daemon;

  async function restart(options = {}) {
    await backend?.close();
    const inRange = NAMES.flatMap((ssid) => ['0', 'a', 'b'].map((change) => ({ ...network(change, ssid), ssid })));
    backend =
      kind === 'simulated'
        ? await SimulatedWifi.open(inRange, {
            disk: fileStore('/state/simulated.json', SIMULATED_WIFI_FORMAT, vi.fn()),
          })
        : chooseNetworkBackend({ stateDir: '/state', kernel, ...options });
  }

  /** Runs calls such as `join a Home, save a Office, settle a, forget Shed`. */
  async function run(calls) {
    for (const call of calls.split(', ').filter(Boolean)) {
      const [method, change = '', ...names] = call.split(' ');
      const networks = names.map((name) => network(change, name));
      const options = { signal: new AbortController().signal, onStep: () => undefined };
      const args =
        method === 'forget' ? [utf8(change)] : [change.repeat(32), method === 'join' ? networks[0] : networks, options];
      await inVirtualTime(backend[method](...args));
    }
  }

  /** The device is on Home, and also knows Shed. */
  async function begin(calls = '') {
    resetMachine();
    daemon = DAEMONS[kind]();
    await restart();
    if (daemon.saveAsOwner) for (const name of ['Home', 'Shed']) daemon.saveAsOwner(name, `pass-0-${name}`);
    else await run('join 0 Home, save 0 Shed, settle 0');
    await run(calls);
  }

  /** Expects these profiles, such as `a-Home 0-Shed`, and no trace of any other. */
  async function expectOnly(profiles, context = '') {
    const wanted = profiles.split(' ').filter(Boolean).sort();
    const found = (text, pattern = /(?<=pass-)\w-[A-Za-z]+/g) => [...new Set(text.match(pattern))].sort();
    const state = storedIn('/state').replace(/(?<=")[\w+/]{16,}=*(?=")/g, (base64) =>
      Buffer.from(base64, 'base64').toString(),
    );
    const changesOf = (name) =>
      wanted.filter((each) => each.endsWith(name) && each[0] !== '0').map(([change]) => change);
    const addresses = changesOf('Home').map((change) => ADDRESSES[change]);
    expect(
      {
        stored: found(daemon.stored()),
        loaded: found(daemon.loaded?.() ?? daemon.stored()),
        listed: (await inVirtualTime(backend.saved()))
          .map(({ ssid, priority }) => `${ssidText(ssid)} ${priority}`)
          .sort(),
        oldPasswords: found(state).filter((each) => !wanted.includes(each)),
        oldAddresses: found(state + storedIn('/etc'), /198\.51\.100\.\d+/g).filter((each) => !addresses.includes(each)),
        certificates: pathsUnder('/state/certificates').map(textAt).sort(),
        problems: daemon.problems?.() ?? [],
      },
      context,
    ).toEqual({
      ...{ stored: wanted, loaded: wanted, listed: wanted.map((each) => `${each.slice(2)} 0`).sort() },
      ...{ oldPasswords: [], oldAddresses: [], problems: [] },
      certificates: kind === 'simulated' ? [] : changesOf('Office').map((change) => `ca-${change}`),
    });
  }

  const joined = async () => (kind === 'simulated' ? ssidText((await backend.status()).ssid) : machine.link);
  const A = 'join a Home, save a Office';

  test.each([
    [`${A}, join b Home, revert b, settle a`, 'a-Home a-Office 0-Shed', 'Home'],
    [`${A}, join b Barn, save b Home Office, revert b, settle a`, 'a-Home a-Office 0-Shed', 'Home'],
    [`${A}, join b Home, save b, settle a, revert b`, 'a-Home a-Office 0-Shed', 'Home'],
    [`${A}, join b Home, settle a, revert b`, 'a-Home a-Office 0-Shed', 'Home'],
    [`${A}, join b Home, save b, settle a, settle b`, 'b-Home a-Office 0-Shed', 'Home'],
    [`${A}, join b Home, save b, settle b, settle a`, 'b-Home a-Office 0-Shed', 'Home'],
    [`${A}, join b Barn, save b, settle b, settle a`, 'a-Home a-Office b-Barn 0-Shed', 'Barn'],
    [`${A}, join b Home, save b, settle b, revert a`, 'b-Home 0-Shed', 'Home'],
    [`${A}, join b Barn, save b, settle b, revert a`, '0-Home b-Barn 0-Shed', 'Barn'],
    [`${A}, join b Home, save b, revert a, settle b`, 'b-Home 0-Shed', 'Home'],
    [`${A}, join b Home, save b, revert a, revert b`, '0-Home 0-Shed', 'Home'],
    [`${A}, join b Home, save b, revert b, revert a`, '0-Home 0-Shed', 'Home'],
    ['join a Home, save b Barn, settle b, revert a', '0-Home b-Barn 0-Shed', undefined],
    [`${A}, forget Home, revert a`, '0-Shed', undefined],
  ])('late calls: %s', async (calls, profiles, name) => {
    await begin(calls);
    await expectOnly(profiles);
    if (name) expect(await joined()).toBe(name);
    // The network that was set up last must win after a reboot too.
    if (name === 'Barn' && kind === 'wpa-supplicant') expect(daemon.stored()).toMatch(/"Barn"[^}]*priority=0/);
  });

  // Each row: what came before, the calls that fail, the call that is then tried until it succeeds, and the result.
  test.each([
    ['', A, 'revert a', '0-Home 0-Shed'],
    ['join a Barn', 'revert a', 'revert a', '0-Home 0-Shed'],
    [A, 'revert a', 'revert a', '0-Home 0-Shed'],
    [A, 'settle a', 'settle a', 'a-Home a-Office 0-Shed'],
    ['', 'forget Shed', 'forget Shed', '0-Home'],
    [`${A}, settle a, forget Shed`, 'forgetManaged', 'forgetManaged', ''],
  ])('after "%s", any fault in "%s" is mended by "%s"', async (earlier, calls, retry, profiles) => {
    await begin(earlier);
    const operations: string[] = [];
    machine.before = (operation) => void operations.push(operation);
    await run(calls);
    // A simulated trial is in memory alone.
    expect(operations.length > 0).toBe(kind !== 'simulated' || earlier !== 'join a Barn');

    const fail = () => {
      throw Object.assign(new Error('a fault'), { code: 'EMFILE' });
    };
    const succeeds = (tried) =>
      run(tried).then(
        () => true,
        (error) => (expect(error).toMatchObject({ name: 'NuskitError' }), false),
      );
    for (const [at, operation] of operations.entries()) {
      // Reads are many and alike, so only the first and the last of a kind fail.
      const isRead = /^(Get|List|read|stat)/.test(operation);
      if (isRead && ![operations.indexOf(operation), operations.lastIndexOf(operation)].includes(at)) continue;
      for (const fault of isRead ? ['once'] : ['once', 'at each retry', 'in a crash']) {
        await begin(earlier);
        let count = 0;
        machine.before = () => (fault === 'in a crash' ? count++ >= at : count++ === at) && fail();
        let isDone = (await succeeds(calls)) && calls === retry && fault !== 'in a crash';
        machine.before = (each) => each === operation && fail();
        for (let tries = 0; fault === 'at each retry' && tries < 2 && !isDone; tries++) isDone = await succeeds(retry);
        machine.before = () => undefined;
        if (fault === 'in a crash') await restart();
        if (!isDone) await run(retry);
        await expectOnly(profiles, `${operation} (operation ${at}) fails ${fault}`);
      }
    }
  });

  test.runIf(RELEASED_DISKS[kind])('only their owner can read the profiles and their backups', async () => {
    await begin(`${A}, revert a, join b Barn`);
    const written = [...machine.disk].filter(
      ([path, bytes]) => /pass-|backup/.test(bytes) && !path.startsWith('/run/') && 'mode' in bytes,
    );
    expect(written.length).toBeGreaterThan(1);
    expect(
      [machine.disk.get('/state/wifi-profiles.json'), ...written.map(([, bytes]) => bytes)].filter(
        ({ mode }) => mode !== 0o600,
      ),
    ).toEqual([]);
  });

  // The fixture is the disk as release abbef19 left it. Neither release wrote wifi-changes.json.
  test.each([
    ['join a Home', 'revert a', '0-Home 0-Shed'],
    [A, 'revert a', '0-Home 0-Shed'],
    [A, 'settle a', 'a-Home a-Office 0-Shed'],
    [A, 'join b Home, save b, settle a, revert b', 'a-Home a-Office 0-Shed'],
  ])('a release left "%s", and "%s" follows', async (earlier, calls, profiles) => {
    await begin(earlier);
    machine.disk.delete('/state/wifi-changes.json');
    const disk = RELEASED_DISKS[kind]?.[earlier];
    if (disk) machine.disk.clear();
    for (const path in disk) put(path, disk[path]);
    await restart();
    await run(calls);
    await expectOnly(profiles);
    expect(await joined()).toBe('Home');
  });

  test.runIf(kind === 'netplan')('a release was cut off in the middle of settle', async () => {
    await begin(A);
    const record = JSON.parse(RELEASED_DISKS.netplan[A]['/state/wifi-profiles.json']);
    const profiles = record.profiles.filter(({ state }) => state !== 'replaced');
    put('/state/wifi-profiles.json', JSON.stringify({ ...record, profiles }));
    await run('settle a');
    await expectOnly('a-Home a-Office 0-Shed');
  });

  test.skipIf(kind === 'simulated')('forget waits until the rejoiner has left the radio alone', async () => {
    await begin();
    await restart({ keepJoined: true });
    const order: string[] = [];
    const { promise: held, release } = hold();
    // Every driver's check begins by finding its daemon.
    machine.ownerDelay = () => ((machine.ownerDelay = undefined), order.push('check'), held);
    await inVirtualTime(new Promise((resolve) => setTimeout(resolve, 21_000)));
    const forgetting = backend.forget(utf8('Shed')).then(() => order.push('forgotten'));
    setTimeout(() => (order.push('checked'), release()), 60_000);
    await inVirtualTime(Promise.all([forgetting, held]));
    await backend.close();
    expect(order).toEqual(['check', 'checked', 'forgotten']);
  });
});

function hold() {
  let release;
  return { promise: new Promise((resolve) => (release = resolve)), release };
}
