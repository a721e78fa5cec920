import { expect, it } from 'vitest';
import { runCampaign } from './session.ts';

it('holds its invariants through the first 600 sessions of the campaign', { timeout: 600_000 }, async () => {
  const { endings, faults, failures } = await runCampaign(1, 600);
  expect(failures).toEqual([]);
  // The invariants would also hold if every session simply failed.
  expect(Object.keys(faults).sort()).toEqual(['burst', 'cut', 'mtu', 'restart', 'slowdown', 'stale', 'undo']);
  expect(endings['provision: done'] + endings['enrol: done']).toBeGreaterThan(200);
  expect(endings['enrol refused: method-failed']).toBeGreaterThan(20);
  expect(endings['streams: done']).toBeGreaterThan(20);
  expect(endings['streams: interrupted']).toBeGreaterThan(0);
  expect(endings['provision: interrupted']).toBeGreaterThan(0);
});
