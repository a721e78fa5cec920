// What a peer can send, fed to the real agent and the real client in virtual time.
import assert from 'node:assert/strict';
import { createMemoryLinks, decodeCbor, encodeCbor, NuskitError, openSession, toHex, utf8 } from '@nuskit/protocol';
import { encodeImprovPacket, encodeImprovStrings } from '@nuskit/protocol/improv';
import { map } from 'rxjs';
import { TextConsole } from '../../packages/peripheral/src/access/console/text-console.ts';
import { ImprovMachine } from '../../packages/peripheral/src/access/improv/improv-machine.ts';
import { testStreams } from '../../test/support/streams.ts';
import { CODE, createWorld, HOME, seededBytes, SSH_KEY } from '../../test/support/world.ts';
import { mutate } from './mutate.ts';

const CONSOLE_CODE = 'H4TR-82WB';
const requestId = new Uint8Array(16).fill(7);
const wifi = { ssid: utf8(HOME.ssid), password: HOME.password };
const enterprise = { method: 'peap', identity: 'alice', domain: 'example.com' };
const REQUESTS = [
  [
    'provision',
    { requestId, plan: { wifi, hostname: 'pole-7', country: 'DE', timezone: 'Europe/Berlin', time: 2e12 } },
  ],
  ['provision', { requestId, plan: { standby: [{ ...wifi, enterprise, priority: 1 }], sshKeys: [SSH_KEY] } }],
  ['provision', { requestId, plan: { wifi: { ...wifi, ipv4: { address: '10.0.0.2/24', gateway: '10.0.0.1' } } } }],
  ['call', { requestId, name: 'claim', input: [null, true, -1.5, { deep: [[2 ** 40]] }] }],
  ['forget', { ssid: wifi.ssid }],
  ['outcome', { requestId }],
  ['stream.open', { token: requestId, number: 0, kind: 'tunnel', params: { port: 1 } }],
  ['stream.resume', { token: requestId, number: 0, received: 0 }],
].map(([method, params], id) => encodeCbor({ id, method, params }));

/** Runs `abuse` against an agent, which must then have met no bug and still serve its owner. */
export async function withAgent(next, abuse, parts) {
  const errors = [];
  const log = (level, message) => level === 'error' && errors.push(message);
  const world = await createWorld({ seed: Math.floor(next() * 2 ** 30), log, streams: testStreams(), ...parts });
  const outcome = await abuse(world).catch((error) => {
    if (!(error instanceof NuskitError) || error.code === 'internal') throw error;
    return 'refused';
  });
  await Promise.all(world.pairs.map(({ client }) => client.close()));
  await world.clock.advance(400_000);
  await world.session((device) => device.status());
  assert.deepEqual(errors, []);
  return outcome;
}

/** Provisions over a link that rewrites, in both directions, the packets for which `isChosen` says so. */
function rewriting(isChosen) {
  return (_input, next) =>
    withAgent(next, async (world) => {
      const mtu = next() < 0.5 ? 23 : 247;
      const rewrite = (packet) => (isChosen(packet, next) ? mutate(packet, { next, maxBytes: mtu - 3 }) : packet);
      let dials = 0;
      async function dial() {
        if (++dials > 2) throw new NuskitError('not-authorised', 'Enough.', 'Stop.');
        const link = await world.dial({ mtu });
        const { peer, maxPacketSize, closed } = link;
        const send = (packet) => link.send(rewrite(packet));
        return {
          peer,
          maxPacketSize,
          closed,
          send,
          packets: link.packets.pipe(map(rewrite)),
          close: () => link.close(),
        };
      }
      const { wifi: joined } = await world.session((device) => device.provision(HOME), { dial });
      assert.equal(joined.ssid, HOME.ssid);
      return 'accepted';
    });
}

function inPieces(bytes, next, write) {
  for (let at = 0; at < bytes.length;) write(bytes.subarray(at, (at += 1 + Math.floor(next() * 20))));
}

export const WIRE_TARGETS = {
  packets: { samples: [''], maxBytes: 1, run: rewriting((_, next) => next() < 0.08) },
  handshake: {
    samples: [''],
    maxBytes: 1,
    run: rewriting(([kind], next) => (kind === 0xf8 || kind === 0xf9) && next() < 0.3),
  },
  cbor: {
    samples: REQUESTS,
    maxBytes: 70_000,
    run(input) {
      const value = decodeCbor(input);
      // What passes the guard is plain data, which comes through a second trip unchanged.
      const again = encodeCbor(value);
      assert.equal(toHex(encodeCbor(decodeCbor(again))), toHex(again));
    },
  },
  requests: {
    samples: REQUESTS,
    maxBytes: 65_536,
    run: (input, next) =>
      withAgent(next, async ({ clock, dial }) => {
        const options = { clock, random: seededBytes(1) };
        const { channel } = await clock.run(openSession(await dial(), { code: CODE.replace('-', '') }, options));
        const replies = [];
        channel.messages.subscribe((bytes) => replies.push(decodeCbor(bytes)));
        void channel.send(input);
        await clock.advance(10_000);
        await clock.run(channel.close());
        return replies.some((reply) => 'result' in reply) ? 'accepted' : 'refused';
      }),
  },
  console: {
    samples: [
      'wifi "Home Net" correct horse\r\n',
      'SCAN\nWifi #1 “correct horse”\nstatus',
      "hidden 'a b' c\nhelp\nexit\n",
    ],
    maxBytes: 4096,
    run: (input, next) =>
      withAgent(next, async ({ agent, clock, pairs }) => {
        const pair = createMemoryLinks({ clock, mtu: 23 });
        pairs.push(pair);
        new TextConsole(agent, { code: () => CONSOLE_CODE, clock, log() {} }).accept(pair.device);
        const heard = [];
        pair.client.packets.subscribe((packet) => heard.push(packet));
        inPieces(Buffer.concat([utf8(`${CONSOLE_CODE}\n`), input]), next, (piece) => pair.client.send(piece));
        await clock.advance(10_000);
        const screen = Buffer.concat(heard).toString();
        assert.doesNotMatch(screen, /(?![\r\n])\p{Cc}/u);
        return screen.includes('Connected') ? 'accepted' : 'refused';
      }),
  },
  improv: {
    // The first byte is the command. Most inputs get a right checksum, or few would reach a command's own parser.
    samples: [[1, ...encodeImprovStrings([wifi.ssid, utf8(wifi.password)])], [2], [3], [4], [5, ...utf8('pole-7')]],
    maxBytes: 256,
    run: (input, next) =>
      withAgent(next, async ({ agent, clock }) => {
        const machine = new ImprovMachine(agent, { clock });
        let outcome = 'refused';
        machine.results.subscribe(() => (outcome = 'accepted'));
        const packet = next() < 0.2 ? input : encodeImprovPacket({ command: input[0] ?? 0, data: input.subarray(1) });
        inPieces(packet, next, (piece) => machine.write(piece, { peer: 'phone', mtu: 23 }));
        await clock.advance(10_000);
        return outcome;
      }),
  },
};
