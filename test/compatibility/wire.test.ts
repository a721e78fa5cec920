// Version 1 of the wire protocol, as recorded. Every later version must accept it: never record the fixture again.
import { createDecipheriv, createHash, createHmac, hkdfSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createAgent } from '@nuskit/peripheral/portable';
import { createMemoryLinks, decodeCbor, fromHex, utf8 } from '@nuskit/protocol';
import { decodePoint, deriveGenerator, multiply } from '../../packages/protocol/src/session/cpace.ts';
import { createWorld, HOME } from '../support/world.ts';

const { given, sessions } = JSON.parse(readFileSync(new URL('fixtures/wire-1.json', import.meta.url), 'utf8'));

describe.each(sessions)('the recorded session at MTU $mtu', ({ mtu, packets }) => {
  const sentBy = (side) =>
    packets
      .map((line) => line.split(' '))
      .filter(([, from]) => from === side)
      .map(([at, , hex]) => ({ at: Number(at), packet: Buffer.from(hex, 'hex') }));

  /** Plays one side's packets at their recorded times, and gives the other end. */
  function play(side, clock) {
    const pair = createMemoryLinks({ mtu, clock, delayMs: 10 });
    for (const { at, packet } of sentBy(side)) clock.after(at + 1, () => pair[side].send(packet));
    return pair[side === 'client' ? 'device' : 'client'];
  }

  it("provisions today's agent", async () => {
    const { network, system, clock } = await createWorld();
    const identity = { id: given.deviceId, name: given.deviceName };
    const random = () => fromHex(given.deviceScalar);
    const agent = await createAgent({
      identity,
      credential: () => ({ code: given.code }),
      network,
      system,
      clock,
      random,
    });
    agent.gate.accept(play('client', clock));
    await clock.advance(1000);
    expect([(await network.status()).ssid, await system.hostname.get()]).toEqual([utf8(HOME.ssid), 'pole-7']);
  });

  it("gives today's client its result", async () => {
    const world = await createWorld();
    const draws = [given.sid, given.clientScalar, given.nonce];
    const options = { dial: async () => play('device', world.clock), random: () => fromHex(draws.shift()) };
    const provision = (device) => device.provision({ ...HOME, hostname: 'pole-7' }, { requestId: given.requestId });
    expect(await world.session(provision, options)).toMatchObject({
      hostname: 'pole-7',
      wifi: { addresses: ['192.0.2.10'] },
    });
  });

  it("reads as docs/protocol.md says, with OpenSSL's primitives in place of ours", () => {
    const lv = (...fields) => Buffer.concat(fields.flatMap((field) => [Buffer.of(field.length), Buffer.from(field)]));
    const sha512 = (...parts) => createHash('sha512').update(Buffer.concat(parts)).digest();
    const greeting = (side, type) =>
      Buffer.concat(sentBy(side).flatMap(({ packet }) => (packet[0] === type ? packet.subarray(7) : []))).subarray(3);
    function messages(side) {
      let stream = Buffer.concat(
        sentBy(side).flatMap(({ packet }) => (packet[0] < 0xf0 ? packet.subarray(mtu === 23 ? 1 : 2) : [])),
      );
      const found = [];
      while (stream.length > 0) {
        const [start, length] = stream[0] < 0x80 ? [1, stream[0]] : [2, (stream[0] & 0x7f) | (stream[1] << 7)];
        found.push(stream.subarray(start, start + length));
        stream = stream.subarray(start + length);
      }
      return found;
    }

    const [opening, answer] = [greeting('client', 0xf8), greeting('device', 0xf9)];
    const [sid, Ya, ADa] = [opening.subarray(0, 16), opening.subarray(16, 48), opening.subarray(48)];
    const [Yb, Tb, ADb] = [answer.subarray(0, 32), answer.subarray(32, 48), answer.subarray(48)];
    expect([ADa.toString('hex'), ADb.toString('hex', 0, 11), ADb.toString('utf8', 11)]).toEqual([
      '010100',
      `0100${given.deviceId}0d`,
      given.deviceName,
    ]);
    expect(
      Ya.equals(multiply(fromHex(given.clientScalar), deriveGenerator(utf8(given.code), utf8('nuskit'), sid))),
    ).toBe(true);

    const ISK = sha512(
      lv('CPaceRistretto255_ISK', sid, multiply(fromHex(given.clientScalar), decodePoint(Yb)), Ya, ADa, Yb, ADb),
    );
    const tag = (Y, AD) =>
      createHmac('sha512', sha512(Buffer.from('CPaceMac'), sid, ISK))
        .update(lv(Y, AD))
        .digest()
        .subarray(0, 16);
    const [Ta, request] = messages('client');
    expect([Ta, Tb]).toEqual([tag(Ya, ADa), tag(Yb, ADb)]);

    function open(side, counter, sealed) {
      const key = Buffer.from(hkdfSync('sha512', ISK, '', `nuskit 1 ${side}`, 32));
      const cipher = createDecipheriv('chacha20-poly1305', key, Buffer.of(...Array(11).fill(0), counter), {
        authTagLength: 16,
      });
      cipher.setAuthTag(sealed.subarray(-16));
      return decodeCbor(Buffer.concat([cipher.update(sealed.subarray(0, -16)), cipher.final()]));
    }
    const plan = { wifi: { ssid: utf8(HOME.ssid), password: HOME.password }, hostname: 'pole-7' };
    expect(open('client', 0, request)).toEqual({
      id: 0,
      method: 'provision',
      params: { requestId: fromHex(given.requestId), plan },
    });
    const replies = messages('device').map((sealed, counter) => open('device', counter, sealed));
    expect(replies.at(-1)).toMatchObject({ id: 0, result: { applied: ['wifi', 'hostname'] } });
  });
});
