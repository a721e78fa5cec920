import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ESPRESSIF } from '@nuskit/protocol/espressif';
import { IMPROV } from '@nuskit/protocol/improv';
import { useRig } from '../host/index.ts';
import { heard, startAgent, startVisitor } from './radio/probes.ts';

const { device, laptop, resetBluetooth } = useRig();
const MODES = ['spp', 'console', 'improv', 'espressif'];
const SERVICES = { improv: IMPROV.service, espressif: ESPRESSIF.service };
const settings = () => device.output("bluetoothctl show | grep -E 'Alias|Discoverable'");
let visit, original;

beforeAll(async () => {
  [visit, original] = await Promise.all([startVisitor(laptop), settings()]);
});

test.each(MODES.flatMap((one, at) => MODES.slice(at + 1).map((other) => [one, other])))(
  'with %s and %s, each way in answers',
  async (...modes) => {
    const has = (mode) => modes.includes(mode);
    if (has('spp')) {
      // The emulator keeps the state of the last Classic pairing, and can get the next one wrong.
      await resetBluetooth();
      visit = await startVisitor(laptop);
    }
    // The laptop would otherwise go by the services that it remembers, and not by the advertisement.
    await laptop.run(['bluetoothctl', 'remove', device.address]);
    const flags = modes.map((mode) => `--${mode}`);
    const agent = await startAgent(device, flags);
    onTestFinished(() => agent.kill());
    const discoverable = has('spp') && has('console') ? 'yes' : 'no';
    expect.soft(await settings()).toMatch(new RegExp(`Alias: porch\\s+Discoverable: ${discoverable}`));

    expect.soft(await visit('status', 'porch')).toBe(true);
    const services = await laptop.output(['bluetoothctl', 'info', device.address]);
    for (const [mode, uuid] of Object.entries(SERVICES)) expect.soft(services.includes(uuid), mode).toBe(has(mode));
    if (has('console')) expect.soft(await visit(has('spp') ? 'spp' : 'nus', device.address)).toMatch(/\w/);
    else if (has('spp')) expect.soft(await visit('status', `spp://${device.address}`)).toBe(true);

    expect((await agent.kill()).stderr).not.toMatch(/not serving|not advertising|advertising stopped/);
    expect(await settings()).toBe(original);
  },
);

test('after a crash with SPP and the console, the next run says "LE only", and puts the settings back', async () => {
  await (await startAgent(device, ['--spp', '--console'])).kill('SIGKILL');
  expect(await settings()).toMatch(/Alias: porch\s+Discoverable: yes/);
  await laptop.run(['bluetoothctl', 'remove', device.address]);
  const agent = await startAgent(device, ['--spp', '--console']);
  // General discoverable, and no Classic.
  expect(await heard(laptop, device.address)).toMatch(/AdvertisingFlags:\s+06/);
  await agent.kill();
  expect(await settings()).toBe(original);
});
