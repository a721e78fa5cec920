// The campaign's task `streams`: several streams to an echo at once, whose every byte is checked as it comes back.
import assert from 'node:assert/strict';
import { STREAM_IDLE_MS, STREAM_RESUME_MS } from '@nuskit/protocol/streams';
import { firstValueFrom } from 'rxjs';
import { openTo } from '../../test/support/streams.ts';

async function echoThrough(device, content, upTo) {
  const stream = await openTo(device, 'echo');
  async function write() {
    for (let at = 0; at < content.length;) await stream.write(content.subarray(at, (at += 1 + upTo(2000))));
    await stream.end();
  }
  // The reader meets the same error.
  write().catch(() => {});
  let read = 0;
  for await (const bytes of stream) {
    assert.deepEqual(bytes, content.subarray(read, (read += bytes.length)), 'a stream lost, repeated or changed bytes');
  }
  assert.equal(read, content.length, 'a stream ended early with no error');
  const error = await stream.closed;
  if (error) throw error;
}

export async function echoThroughStreams(device, contents, upTo) {
  const endings = await Promise.allSettled(contents.map((content) => echoThrough(device, content, upTo)));
  const errors = endings.flatMap(({ reason }) => reason ?? []);
  if (errors.length > 0) throw errors.find((error) => error instanceof assert.AssertionError) ?? errors[0];
}

/** For after the client has left. */
export async function assertStreamsEnd(board, { opened, error, faults }) {
  const hasRestarted = faults.includes('restart');
  assert.ok(hasRestarted || board.streamsServed <= opened, 'a stream was opened twice');
  assert.ok(hasRestarted || error?.code !== 'interrupted', 'a stream did not outlive its link');
  await board.clock.advance(STREAM_RESUME_MS);
  assert.equal(await firstValueFrom(board.agent.activity), 'idle', 'a stream kept the agent busy');
  // The timers of an agent whose power was cut do nothing, but they stay until they are due.
  if (hasRestarted) await board.clock.advance(STREAM_IDLE_MS);
}
