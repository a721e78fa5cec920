import { expect, it } from 'vitest';
import { scratch } from '../../test/support/commands.ts';
import { TARGETS, tryInput } from './targets.ts';

it.each(Object.keys(TARGETS))('%s takes or refuses the first inputs of its fuzzer', async (name) => {
  const folder = scratch();
  const outcomes = new Set();
  for (let seed = 1; seed <= 60; seed++) outcomes.add(await tryInput(name, seed, folder));
  // Inputs that were all refused would test only the first check.
  expect([...outcomes].sort()).toEqual(['accepted', 'refused']);
});
