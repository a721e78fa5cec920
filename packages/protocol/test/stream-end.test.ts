import { setImmediate as turn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { VirtualClock } from '../../../test/support/virtual-clock.ts';
import { NuskitError } from '../src/primitives/errors.ts';
import { seededRandom } from '../src/primitives/seeded-random.ts';
import { decodeFrame, encodeFrame } from '../src/streams/frames.ts';
import { STREAM_WINDOW_BYTES } from '../src/streams/limits.ts';
import { StreamEnd } from '../src/streams/stream-end.ts';

/** 251 is prime, so a byte from another turn of the ring differs. */
const CONTENT = Buffer.from(Uint8Array.from({ length: 4 * STREAM_WINDOW_BYTES }, (_, at) => at % 251));
const FAILURE = new NuskitError('cancelled', 'Cancelled.', 'Try again.');

/** One end with its user, who writes `size` bytes, and the frames that are on their way from it. */
function party(size) {
  const self = {
    stream: new StreamEnd(new VirtualClock()),
    size,
    wire: [],
    written: 0,
    accepted: 0,
    read: 0,
    isWhole: true,
  };
  const send = (frame) => self.wire.push(encodeFrame(0, frame, 65_536));
  void self.stream.closed.then((error) => (self.closed = error?.code ?? 'well'));
  return Object.assign(self, { send, carrier: { send, wake() {} } });
}

function resume([a, b]) {
  for (const { stream, wire } of [a, b]) {
    stream.pause();
    wire.length = 0;
  }
  a.stream.resume(a.carrier, b.stream.received);
  b.stream.resume(b.carrier, a.stream.received);
}

const STEPS = {
  write(self, _, upTo) {
    if (self.written === self.size) return void self.stream.end();
    const bytes = CONTENT.subarray(self.written, (self.written = Math.min(self.size, self.written + upTo(30_000))));
    self.stream.write(bytes).then(
      () => (self.accepted += bytes.length),
      () => {},
    );
  },
  read(self) {
    self.stream.read().then(
      (bytes) => {
        if (!bytes) self.endedAt ??= self.read;
        else self.isWhole &&= CONTENT.subarray(self.read, (self.read += bytes.length)).equals(bytes);
      },
      () => {},
    );
  },
  send: (self, _, upTo) => self.stream.unsent > 0 && self.send(self.stream.takeFrame(1 + upTo(30_000))),
  deliver: (self, peer) => self.wire.length > 0 && peer.stream.receive(decodeFrame(self.wire.shift())),
};

describe('two ends of a stream', () => {
  it('keep every byte, stay within the window and close, under any order of steps and lost sessions', async () => {
    const endings = new Set();
    for (let seed = 1; seed <= 120; seed++) {
      const next = seededRandom(seed);
      const upTo = (most) => Math.floor(next() * (most + 1));
      const pick = (choices) => choices[upTo(choices.length - 1)];
      const sizes = [0, 1, STREAM_WINDOW_BYTES, STREAM_WINDOW_BYTES + 1, upTo(CONTENT.length)];
      const parties = [party(pick(sizes)), party(pick(sizes))];
      const [abortAt, stalledUntil] = [next() < 0.25 ? upTo(150) : -1, upTo(300)];
      resume(parties);
      for (let step = 0; !parties.every(({ closed }) => closed); step++) {
        const [self, peer] = next() < 0.5 ? parties : parties.toReversed();
        const name = pick(Object.keys(STEPS));
        if (step === abortAt) self.stream.abort(FAILURE);
        else if (next() < 0.03) resume(parties);
        else if (name !== 'read' || self === parties[0] || step > stalledUntil) STEPS[name](self, peer, upTo);
        await turn();
        const isSound = self.isWhole && self.accepted - peer.read <= STREAM_WINDOW_BYTES && step < 10_000;
        if (!isSound) expect.unreachable(`seed ${seed}, step ${step}`);
      }
      for (const [self, peer] of [parties, parties.toReversed()]) {
        endings.add(self.closed);
        expect(self.endedAt ?? peer.size, `seed ${seed}`).toBe(peer.size);
        if (abortAt < 0) expect(self.closed, `seed ${seed}`).toBe('well');
        if (self.closed === 'well') expect([self.read, peer.read], `seed ${seed}`).toEqual([peer.size, self.size]);
      }
    }
    expect([...endings].sort()).toEqual(['cancelled', 'well']);
  });

  it.each([
    [
      'more than its credit',
      [
        { type: 'data', bytes: CONTENT.subarray(0, STREAM_WINDOW_BYTES) },
        { type: 'data', bytes: Uint8Array.of(1) },
      ],
    ],
    ['data after its end', [{ type: 'end' }, { type: 'data', bytes: Uint8Array.of(1) }]],
    ['credit for what was not sent', [{ type: 'credit', position: 1 }]],
  ])('refuse a peer that sends %s', (_, frames) => {
    const stream = new StreamEnd(new VirtualClock());
    for (const frame of frames.slice(0, -1)) stream.receive(frame);
    expect(() => stream.receive(frames.at(-1))).toThrow(expect.objectContaining({ code: 'protocol-error' }));
  });

  it('refuse to resume from beyond what was sent', async () => {
    const { stream, carrier, wire } = party(0);
    stream.resume(carrier, 1);
    expect([(await stream.closed).code, decodeFrame(wire[0]).error.code]).toEqual(['protocol-error', 'protocol-error']);
  });
});

it('frames are as docs/protocol.md says, and a long error is shortened to fit', () => {
  const hex = (frame) => Buffer.from(encodeFrame(5, frame, 496)).toString('hex');
  const frames = [{ type: 'data', bytes: Uint8Array.of(0x61) }, { type: 'end' }, { type: 'credit', position: 16_384 }];
  expect(frames.map(hex)).toEqual(['1c0561', '1d05', '1e050000000000004000']);
  const reset = encodeFrame(5, { type: 'reset', error: new NuskitError('timeout', '€'.repeat(500), 'Wait.') }, 496);
  expect([reset[0], reset.length <= 496, decodeFrame(reset).error.code]).toEqual([0x1f, true, 'timeout']);
});
