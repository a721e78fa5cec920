import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/commands.ts';
import { noChromium, useChromium } from '../support/web/chromium.ts';
import { CODE, HOME } from '../support/world.ts';

/** As a web app's bundler would. It fails on any import of Node's. */
async function bundle(contents) {
  const options = { bundle: true, write: false, platform: 'browser', logLevel: 'silent' };
  return (await build({ ...options, stdin: { contents, resolveDir: ROOT } })).outputFiles[0].text;
}

it('nuskit/browser and nuskit/protocol bundle for a browser, and nuskit/client does not', async () => {
  const text = await bundle("export * as a from 'nuskit/browser'; export * as b from 'nuskit/protocol';");
  expect(text).not.toMatch(/getBuiltinModule|createRequire/);
  expect(text.match(/name = "NuskitError"/g)).toHaveLength(1);
  await expect(bundle("export * from 'nuskit/client';")).rejects.toThrow(/node:/);
});

describe.skipIf(noChromium)('in Chromium', () => {
  const open = useChromium();

  it("the manual's example sets a device up", async () => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/web.md'), 'utf8'));
    const { page } = await open();
    await page.evaluate(
      (given) => Object.assign(globalThis, given, { button: globalThis.document.querySelector('.brand') }),
      { code: CODE, ...HOME },
    );
    await page.evaluate(await bundle(example));
    const printed = page.waitForEvent('console', (message) => message.text().startsWith('192'));
    await page.locator('.brand').click();
    expect((await printed).text()).toBe('192.0.2.10');
  });
});
