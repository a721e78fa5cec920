// The manual's lists of settings are written by hand. These tests hold them to the table.
import { FEATURES, PERMISSIONS, PLAIN_SETTINGS, SETTING_NAMES } from '@nuskit/protocol';
import { expect, it } from 'vitest';
import { columnOf } from '../../packages/client/src/fleet/file/headings.ts';
import { textOf } from './pages.ts';

const all = (text, pattern) => Array.from(text.matchAll(pattern), ([, found]) => found);

/** From the first `start` in a page to the first `end` after it. */
function part(page, start, end) {
  const rest = textOf(page).slice(textOf(page).indexOf(start) + start.length);
  return rest.slice(0, rest.search(end));
}

/** The names in the first column of the table under a heading. */
const namesUnder = (page, heading) =>
  all(part(page, `# ${heading}\n`, /^#/m), /^\| (`[^|]+)/gm).flatMap((cell) => all(cell, /`([^`]+)`/g));

it('the page on profiles has each key', () => {
  const keys = ['version', 'wifi', 'standby', ...PLAIN_SETTINGS.map(({ key }) => key)];
  expect(namesUnder('docs/profiles.md', "The device's settings")).toEqual(expect.arrayContaining(keys));
});

it('the page on fleets has each column, and no other', () => {
  const columns = namesUnder('docs/fleets.md', 'Columns').map((heading) => columnOf(heading));
  expect(columns).toEqual(expect.arrayContaining(PLAIN_SETTINGS.map(({ column }) => column.name)));
  expect(columns).not.toContain(undefined);
});

it("the agent's page and its sample configuration have each permission, and no other", () => {
  expect(namesUnder('docs/agent.md', 'Limiting what clients can do').sort()).toEqual([...PERMISSIONS].sort());
  expect(all(part('packaging/agent.yaml', '#allow:\n', /^(?!# {2})/m), /(\w+):/g)).toEqual(PERMISSIONS);
});

it('the protocol has each field of a plan in order, and each permission and feature', () => {
  const page = 'docs/protocol.md';
  expect(all(part(page, '\nPlan ', /\n\n/), /^ {2}(\w+)\?/gm)).toEqual(SETTING_NAMES);
  expect(all(part(page, '\n  allows ', /\n {2}\w/), /"(.+?)"/g)).toEqual(['wifi', ...PERMISSIONS, 'identify']);
  expect(all(part(page, '\n| Feature |', /\n\n/), /^\| `(.+?)`/gm).sort()).toEqual([...FEATURES].sort());
  const reported = PLAIN_SETTINGS.filter(({ status }) => status).map(({ name }) => name);
  expect(all(part(page, '\nStatus\n', /\n\n/), /^ {2}(\w+)/gm)).toEqual(expect.arrayContaining(reported));
});
