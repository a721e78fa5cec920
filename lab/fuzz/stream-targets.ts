// The frames of a stream, as a peer that knows the code may send them, to the real agent and to the real client.
import assert from 'node:assert/strict';
import { NuskitError } from '@nuskit/protocol';
import { DEVICE_PARTS } from '../../packages/client/src/device/connected-device.ts';
import { encodeFrame } from '../../packages/protocol/src/streams/frames.ts';
import { openTo, readAll, testStreams } from '../../test/support/streams.ts';
import { withAgent } from './wire-targets.ts';

const FRAMES = [
  { type: 'data', bytes: new Uint8Array(40_000) },
  { type: 'data', bytes: Uint8Array.of(1, 2, 3) },
  { type: 'end' },
  { type: 'credit', position: 3 },
  { type: 'reset', error: new NuskitError('cancelled', 'Cancelled.', 'Try again.', { details: { port: 22 } }) },
].map((frame) => encodeFrame(0, frame, 65_536));

/** Puts `input` among good frames of an open stream. The stream must then close, and the next one must work. */
function injecting(sender) {
  return (input, next) => {
    const channels = {};
    const streams = async () => {
      const service = await testStreams()();
      return (host) => {
        const server = service(host);
        const open = server.open.bind(server);
        return Object.assign(server, { open: (channel, ...rest) => open((channels.agent = channel), ...rest) });
      };
    };
    const abuse = (world) =>
      world.session(async (device) => {
        const stream = await openTo(device, 'echo');
        const reading = readAll(stream).catch(() => {});
        await stream.write(Uint8Array.of(1, 2, 3));
        channels.client = (await device[DEVICE_PARTS].connection.session()).channel;
        for (const frame of [input, ...FRAMES.filter(() => next() < 0.1)]) void channels[sender].send(frame);
        if (next() < 0.3) world.clock.after(next() * 3, () => world.pairs[0].cut());
        await Promise.all([stream.end(), reading]);
        const error = await stream.closed;
        assert.notEqual(error?.code, 'internal');

        const after = await openTo(device, 'echo');
        void after.write(Uint8Array.of(7)).then(() => after.end());
        assert.deepEqual([...(await readAll(after))], [7]);
        return error ? 'refused' : 'accepted';
      });
    return withAgent(next, abuse, { streams });
  };
}

const target = (sender) => ({ samples: FRAMES, maxBytes: 65_536, run: injecting(sender) });

export const STREAM_TARGETS = {
  'stream-to-agent': target('client'),
  'stream-to-client': target('agent'),
};
