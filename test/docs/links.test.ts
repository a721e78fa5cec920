import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ERROR_CODES, exitStatusOf } from '@nuskit/protocol';
import { expect, it } from 'vitest';
import { setupProblems } from '../../packages/client/src/device/setup.ts';
import { readProfile } from '../../packages/client/src/input/profile.ts';
import { PAGES, textOf } from './pages.ts';
import { ROOT, scratch } from '../support/commands.ts';
const proseOf = (page) => textOf(page).replace(/^```[^]*?^```/gm, '');
const blocksOf = (page, language) =>
  Array.from(textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm')), ([, code]) => code);

it('the README leads to every page', () => {
  expect(PAGES.filter((page) => page !== 'README.md' && !textOf('README.md').includes(`](${page})`))).toEqual([]);
});

it.each(PAGES)('every link in %s leads somewhere', (page) => {
  const anchorsOf = (target) =>
    Array.from(proseOf(target).matchAll(/^#+ (.*)/gm), ([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = Array.from(proseOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)).filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('troubleshooting has every error code, under its exit status', () => {
  const listed = textOf('docs/troubleshooting.md')
    .split(/^### /m)
    .slice(1)
    .flatMap((section) =>
      Array.from(
        section.matchAll(/^\| (?:(\d+) \| )?`([a-z-]+)`/gm),
        ([, status = /^Exit (\d)/.exec(section)[1], code]) => `${code} ${status}`,
      ),
    );
  expect(listed.sort()).toEqual(ERROR_CODES.map((code) => `${code} ${exitStatusOf(code)}`).sort());
});

it.each(blocksOf('docs/profiles.md', 'yaml').map((yaml, at) => [at + 1, yaml]))(
  'profile %i is valid',
  async (_, yaml) => {
    const environment = { SITE_PASSWORD: 'correct horse', CAMPUS_PASSWORD: 'correct horse', CLAIM_TOKEN: 'abc' };
    const certificate = readFileSync(join(ROOT, 'packages/client/test/fixtures/credentials/device.pem'));
    const files = { yaml, 'app.conf': '', 'pole-7.pem': certificate };
    const setup = await readProfile(join(scratch(files), 'yaml'), { env: environment });
    const password = yaml.includes('onDevice') ? undefined : 'correct horse';
    expect([setup.password, setupProblems(setup)]).toEqual([password, []]);
  },
);
