// A device written from docs/protocol.md, with none of nuskit's channel or session: the least that a peer must do.
import { createCipheriv, createDecipheriv, createHash, createHmac, hkdfSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { connectOver } from '@nuskit/client/portable';
import { createMemoryLinks, decodeCbor, encodeCbor } from '@nuskit/protocol';
import { decodePoint, deriveGenerator, multiply } from '../../packages/protocol/src/session/cpace.ts';
import { FIRST_RELEASE, hasReleases, loadRelease } from '../support/released.ts';
import { VirtualClock } from '../support/virtual-clock.ts';
import { CODE, HOME, seededBytes } from '../support/world.ts';

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const lv = (...fields) => join(...fields.flatMap((field) => [[field.length], field]));
const sha512 = (...parts) =>
  createHash('sha512')
    .update(join(...parts))
    .digest();
const u16 = (value) => [value >> 8, value & 0xff];

function shakeHands(hello) {
  const [sid, Ya, ADa] = [hello.subarray(0, 16), hello.subarray(16, 48), hello.subarray(48)];
  const yb = Buffer.alloc(32, 7);
  const Yb = multiply(yb, deriveGenerator(join(CODE.replace('-', '')), join('nuskit'), sid));
  const ADb = join([1, 0], Buffer.alloc(8, 1), lv('tiny'));
  const ISK = sha512(lv('CPaceRistretto255_ISK', sid, multiply(yb, decodePoint(Ya)), Ya, ADa, Yb, ADb));
  const tag = (...fields) =>
    createHmac('sha512', sha512('CPaceMac', sid, ISK))
      .update(lv(...fields))
      .digest()
      .subarray(0, 16);
  const ciphers = (create, sender) => {
    const key = Buffer.from(hkdfSync('sha512', ISK, '', `nuskit 1 ${sender}`, 32));
    let count = 0;
    return () => create('chacha20-poly1305', key, join(Buffer.alloc(10), u16(count++)), { authTagLength: 16 });
  };
  const [opener, sealer] = [ciphers(createDecipheriv, 'client'), ciphers(createCipheriv, 'device')];
  return {
    hello: join(Yb, tag(Yb, ADb), ADb),
    Ta: tag(Ya, ADa),
    open(sealed, cipher = opener().setAuthTag(sealed.subarray(-16))) {
      return decodeCbor(join(cipher.update(sealed.subarray(0, -16)), cipher.final()));
    },
    seal(value, cipher = sealer()) {
      return join(cipher.update(encodeCbor(value)), cipher.final(), cipher.getAuthTag());
    },
  };
}

/** Serves one session, and gives the plans that it was sent. */
function serve(link, clock) {
  const plans = [];
  const opening = [];
  let nonce, session, isWide, isProven, unacknowledged, stopResending;
  let [incoming, outgoing, received, sent] = [join(), join(), 0, 0];
  const sequenceOf = (count) => join(isWide ? u16(count % 61_440) : [count % 240]);
  const acknowledge = (kind) => link.send(join([kind], nonce, u16(received)));

  function transmit() {
    link.send(unacknowledged);
    if (outgoing.length > 0) acknowledge(0xfb);
    stopResending = clock.after(1000, transmit);
  }

  function sendNext() {
    if (unacknowledged || outgoing.length === 0) return;
    unacknowledged = join(sequenceOf(sent++), outgoing.subarray(0, 16));
    outgoing = outgoing.subarray(16);
    transmit();
  }

  function takeMessage(message) {
    if (!isProven) return (isProven = message.equals(session.Ta));
    const { id, params } = session.open(message);
    plans.push(params.plan);
    const wifi = { connected: true, ssid: params.plan.wifi.ssid, addresses: ['192.0.2.7'] };
    const reply = session.seal({ id, result: { wifi, hostname: 'tiny', applied: ['wifi'] } });
    outgoing = join(outgoing, [(reply.length & 0x7f) | 0x80, reply.length >> 7], reply);
  }

  function takeData(packet) {
    const header = sequenceOf(received);
    if (!packet.subarray(0, header.length).equals(header)) return;
    received++;
    incoming = join(incoming, packet.subarray(header.length));
    for (;;) {
      const [start, length] = incoming[0] < 0x80 ? [1, incoming[0]] : [2, (incoming[0] & 0x7f) | (incoming[1] << 7)];
      if (incoming.length < start + length) return;
      takeMessage(incoming.subarray(start, start + length));
      incoming = incoming.subarray(start + length);
    }
  }

  function takePiece(packet) {
    packet.subarray(7).forEach((byte, at) => (opening[packet[5] + at] = byte));
    if (Object.keys(opening).length < packet[6]) return;
    [nonce, isWide] = [packet.subarray(1, 5), opening[0] & 1];
    session ??= shakeHands(join(opening.slice(3)));
    const answer = join([0x23], u16(20), session.hello);
    for (let at = 0; at < answer.length; at += 11) {
      link.send(join([0xf9], nonce, [at, answer.length], answer.subarray(at, at + 11)));
    }
  }

  link.packets.subscribe((bytes) => {
    const packet = join(bytes);
    const [kind] = packet;
    const isOurs = nonce?.equals(packet.subarray(1, 5));
    if (kind === 0xf8) takePiece(packet);
    if (kind < 0xf0) takeData(packet);
    if (kind < 0xf0 || (kind === 0xfb && isOurs)) acknowledge(0xfa);
    if (kind === 0xfe || (kind === 0xfb && !isOurs)) link.send(join([0xff], packet.subarray(1, 5)));
    if ((kind === 0xfa || kind === 0xfb) && isOurs && unacknowledged && packet.readUint16BE(5) === sent) {
      stopResending();
      unacknowledged = undefined;
    }
    sendNext();
  });
  return plans;
}

const clients = {
  "today's client": { connectOver },
  ...(hasReleases && { 'the released client': await loadRelease(FIRST_RELEASE) }),
};

describe.each(Object.entries(clients))('%s', (_, client) => {
  it.each([{ mtu: 23 }, { mtu: 247 }, { mtu: 23, loss: 0.1, duplication: 0.1, jitterMs: 40 }])(
    'provisions the least device over %o',
    async (conditions) => {
      const clock = new VirtualClock();
      const pair = createMemoryLinks({ clock, delayMs: 10, ...conditions });
      const plans = serve(pair.device, clock);
      const { wifi } = await clock.run(async () => {
        const device = await client.connectOver(async () => pair.client, { code: CODE, clock, random: seededBytes(1) });
        return device.provision(HOME).finally(() => device.close());
      });
      expect(wifi).toMatchObject({ ssid: HOME.ssid, addresses: ['192.0.2.7'] });
      expect(plans.map((plan) => plan.wifi.password)).toEqual([HOME.password]);
    },
  );
});
