import assert from 'node:assert/strict';
import { NuskitError, seededRandom } from '@nuskit/protocol';
import { ESPRESSIF_TARGETS } from './espressif-targets.ts';
import { FILE_TARGETS } from './file-targets.ts';
import { FLEET_TARGETS } from './fleet-targets.ts';
import { mutate } from './mutate.ts';
import { SETUP_TARGETS } from './setup-targets.ts';
import { STREAM_TARGETS } from './stream-targets.ts';
import { WIRE_TARGETS } from './wire-targets.ts';

/** Each has `samples` to start from, the `maxBytes` of an input, and `run`, which throws or returns 'refused' to refuse. */
export const TARGETS = {
  ...WIRE_TARGETS,
  ...STREAM_TARGETS,
  ...ESPRESSIF_TARGETS,
  ...FILE_TARGETS,
  ...FLEET_TARGETS,
  ...SETUP_TARGETS,
};

/** Tries the input that `seed` stands for, and says whether it was 'accepted' or 'refused'. Anything else throws. */
export async function tryInput(name, seed, folder) {
  const { samples, maxBytes, run } = TARGETS[name];
  const next = seededRandom(seed);
  const input = mutate(samples[seed % samples.length], { next, maxBytes, samples });
  try {
    return (await run(input, next, folder)) === 'refused' ? 'refused' : 'accepted';
  } catch (error) {
    if (!(error instanceof NuskitError) || error.code === 'internal') throw error;
    assert.ok(error.hint, 'The error names no next step.');
    assert.ok(error.message.length + error.hint.length < 50_000, 'The error would flood a terminal.');
    assert.doesNotMatch(error.message + error.hint, /(?!\n)\p{Cc}/u);
    return 'refused';
  }
}
