import { afterEach, expect, it, vi } from 'vitest';
import { chooseDevice, connectWebBluetooth } from '../../packages/client/src/transports/web-bluetooth.ts';
import { describeLinkContract } from '../support/link-contract.ts';
import { createAir } from '../support/web/air.ts';
import { installFakeBluetooth } from '../support/web/fake-bluetooth.js';
import { failureOf } from '../support/world.ts';

afterEach(() => vi.unstubAllGlobals());

async function open() {
  let far;
  const scope = { navigator: {} };
  const air = createAir({ accept: (link) => (far = link), emit: (...event) => scope.radioEvent(...event) });
  scope.radioCall = air.call;
  installFakeBluetooth(scope);
  vi.stubGlobal('navigator', scope.navigator);
  const near = await connectWebBluetooth(await chooseDevice());
  return { air, near, far, dispose: () => expect(air.violations).toEqual([]) };
}

describeLinkContract('Web Bluetooth', open);

it('starts at 20 bytes, and takes the size that the device states', async () => {
  const { near } = await open();
  expect(near.maxPacketSize).toBe(20);
  near.adoptPacketSize(244);
  expect(near.maxPacketSize).toBe(244);
  await near.close();
});

it('writes what is queued before it disconnects', async () => {
  const { near, air } = await open();
  for (const size of [1, 2, 3]) near.send(new Uint8Array(size));
  await near.close();
  expect([air.writeSizes, air.isConnected]).toEqual([[1, 2, 3], false]);
});

it('takes a refused write for a lost packet, and a run of them for a lost link', async () => {
  const { near, air } = await open();
  air.refusal = 'NotSupportedError';
  near.send(Uint8Array.of(1));
  await expect.poll(() => air.writeSizes.length).toBe(1);
  expect(near.isOpen).toBe(true);
  for (let count = 0; count < 20; count++) near.send(Uint8Array.of(1));
  expect((await near.closed).code).toBe('link-lost');
});

it.each([
  [undefined, 'unsupported-platform'],
  [new DOMException('Access is disallowed by permissions policy.', 'SecurityError'), 'bluetooth-not-permitted'],
  [new DOMException('Web Bluetooth API globally disabled.', 'NotFoundError'), 'bluetooth-not-permitted'],
  [new DOMException('User cancelled the requestDevice() chooser.', 'NotFoundError'), 'cancelled'],
  [2, 'cancelled'],
  ['2', 'cancelled'],
])('explains a chooser that fails with %s', async (error, code) => {
  vi.stubGlobal('navigator', { bluetooth: error && { requestDevice: () => Promise.reject(error) } });
  expect((await failureOf(chooseDevice())).code).toBe(code);
});
