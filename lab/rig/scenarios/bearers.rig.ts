// One laptop uses LE and Classic on one device. BlueZ keeps a single object for both, so each can harm the other.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { script } from './bluez/scripts.ts';

const env = { NUSKIT_CODE: '7K3M-9XQD', NUSKIT_WIFI_PASSWORD: 'correct horse' };
/** A slow join outlasts the 30 s timers of the agent and of BlueZ. Each join moves the device to another network. */
const NETWORKS = [
  ...[1, 2, 3, 4, 5].map((number) => ({ ssid: `Slow ${number}`, joinMs: 32_000 })),
  { ssid: 'Slowest', joinMs: 38_000 },
  ...[1, 2, 3].map((number) => ({ ssid: `Quick ${number}`, joinMs: 8000 })),
].map((network) => ({ ...network, password: env.NUSKIT_WIFI_PASSWORD }));

describe.each(['bookworm', 'trixie'])('a device on %s', { timeout: 400_000 }, (image) => {
  const { device, laptop } = useRig({ device: image, laptop: 'trixie' });
  const spp = `spp://${device.address}`;
  let agent;

  beforeAll(async () => {
    await device.put('/tmp/networks.json', JSON.stringify(NETWORKS));
    const flags = ['--name', 'porch', '--spp', '--console', '--available', 'always', '--state-dir', '/tmp/bearers'];
    agent = device.start(['nuskit-agent', 'run', ...flags, '--simulate', '/tmp/networks.json'], { env });
    await agent.waitFor(/^ready/m, { timeoutMs: 200_000 });
  });

  const nuskit = (...args) => laptop.output(['nuskit', ...args], { env, timeoutMs: 200_000 });

  /** Runs `meanwhile` during the join, and gives the number of sessions that the whole command took. */
  async function provision(target, ssid, meanwhile = async () => {}) {
    const from = agent.output.length;
    const [result] = await Promise.all([
      nuskit('provision', target, '--ssid', ssid, '--json'),
      agent.waitFor(/session with .* started/, { from, timeoutMs: 150_000 }).then(meanwhile),
    ]);
    expect(JSON.parse(result)).toMatchObject({ wifi: { ssid } });
    return agent.output.slice(from).match(/session with .* started/g).length;
  }

  /** Ends one bearer's link in the controller, behind the back of bluetoothd. */
  async function drop(kind) {
    await sleep(3000); // The join begins a moment after the session.
    const [, handle] = new RegExp(`${kind} \\S+ handle (\\d+)`).exec(await device.output('hcitool con'));
    await device.output(['hcitool', 'ledc', handle]);
  }

  test.each([1, 2, 3, 4, 5])('SPP holds after nuskit, bleak and gatt tree have used LE: run %i', async (run) => {
    await nuskit('status', 'porch');
    // bleak fails half way whenever BlueZ skips the signal for `Connected`. SPP must hold either way.
    const { stdout, stderr } = await laptop.run(await script(laptop, 'bleak-visit.py', device.address));
    expect(stdout + stderr).toMatch(/^subscribed|BleakError: failed to discover services/m);
    expect(await nuskit('gatt', 'tree', device.address)).toContain('6e400001');
    expect(await provision(spp, `Slow ${run}`)).toBe(1);
  });

  test('LE, then SPP, then LE each come back from a drop in the middle of a join', async () => {
    expect(await provision('porch', 'Quick 1', () => drop('LE'))).toBe(2);
    expect(await provision(spp, 'Quick 2', () => drop('ACL'))).toBe(2);
    expect(await provision('porch', 'Quick 3', () => drop('LE'))).toBe(2);
  });

  test('SPP outlasts an LE link that ends beside it', async () => {
    const terminal = laptop.start(['nuskit', 'term', device.address]);
    await terminal.waitFor('Or type help.');
    // The link outlives the process.
    await terminal.kill('SIGKILL');
    expect(await provision(spp, 'Slowest', () => drop('LE'))).toBe(1);
  });
});
