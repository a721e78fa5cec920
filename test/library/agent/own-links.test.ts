import { Subject } from 'rxjs';
import { expect, it, onTestFinished } from 'vitest';
import { connectOver } from '@nuskit/client/portable';
import { startAgent } from '@nuskit/peripheral';
import { createMemoryLinks } from '@nuskit/protocol';
import { scratch } from '../../support/commands.ts';
import { CODE, failureOf, HOME } from '../../support/world.ts';

const options = () => ({ code: CODE, simulate: [HOME], stateDir: scratch() });

it("serves each link of the owner's own radio, outlives a bad one, and lets go when it closes", async () => {
  const [links, logged, pairs] = [new Subject(), [], []];
  const agent = await startAgent({ ...options(), links, log: (_, message) => logged.push(message) });
  onTestFinished(() => agent.close());
  links.next({});
  expect(logged.join()).toMatch(/not a Link/);

  async function dial() {
    pairs.unshift(createMemoryLinks());
    links.next(pairs[0].device);
    return pairs[0].client;
  }
  const device = await connectOver(dial, { code: CODE });
  pairs[0].cut();
  expect((await device.provision(HOME)).wifi.ssid).toBe(HOME.ssid);
  await agent.close();
  await pairs[0].client.closed;
  expect([pairs.length, links.observed]).toEqual([2, false]);
  await device.close();
});

it("refuses Espressif's mode beside such links", async () => {
  const { message } = await failureOf(startAgent({ ...options(), links: [], espressif: true }));
  expect(message).toMatch(/needs Bluetooth/);
});
