// What a phone can write to Espressif's endpoints, before and after it has proved the code.
import assert from 'node:assert/strict';
import { utf8 } from '@nuskit/protocol';
import { Refusal } from '../../packages/peripheral/src/access/espressif/espressif-machine.ts';
import { encodeMessage, Fields, Malformed } from '../../packages/peripheral/src/access/espressif/protobuf.ts';
import { espressifWorld, hello, openAppSession } from '../../test/support/espressif.ts';
import { HOME } from '../../test/support/world.ts';

const PROOF = encodeMessage({ 2: 2, 12: { 1: 2, 22: { 1: new Uint8Array(64).fill(3) } } });
const REQUESTS = [
  { 10: { 1: 1, 4: 120 } },
  { 1: 2, 12: { 1: utf8(HOME.ssid), 2: utf8(HOME.password) } },
  { 1: 4, 14: { 1: 0, 2: 4 } },
  { 1: 1, 11: {} },
].map(encodeMessage);

/** Runs `abuse`, in which a write may only be answered or refused. The agent must then still serve its owner. */
async function withEndpoints(abuse) {
  const errors = [];
  const world = await espressifWorld({ log: (level, message) => level === 'error' && errors.push(message) });
  const outcome = await abuse(world).catch((error) => {
    if (error instanceof Refusal) return 'refused';
    throw error;
  });
  await world.clock.advance(400_000);
  await world.session((device) => device.status());
  assert.deepEqual(errors, []);
  return outcome;
}

export const ESPRESSIF_TARGETS = {
  'espressif-protobuf': {
    samples: [PROOF, ...REQUESTS],
    maxBytes: 512,
    run(input) {
      try {
        const fields = new Fields(input);
        assert.ok(fields.number(1) >= 0);
        for (const body of [10, 11, 12, 14]) assert.ok(fields.message(body).bytes(20).length < input.length + 1);
      } catch (error) {
        if (error instanceof Malformed) return 'refused';
        throw error;
      }
    },
  },
  'espressif-handshake': {
    samples: [hello(new Uint8Array(384).fill(9)), hello(Uint8Array.of(1)), PROOF],
    maxBytes: 512,
    run: (input) =>
      withEndpoints(async ({ ask }) => {
        await ask('prov-session', input);
        await assert.rejects(ask('prov-session', PROOF), Refusal);
      }),
  },
  'espressif-requests': {
    samples: REQUESTS,
    maxBytes: 496,
    run: (input, next) =>
      withEndpoints(async (world) => {
        const { send, request } = await openAppSession(world);
        await send(['prov-config', 'prov-config', 'prov-scan', 'prov-ctrl'][Math.floor(next() * 4)], input);
        await request('prov-config', 4);
      }),
  },
};
