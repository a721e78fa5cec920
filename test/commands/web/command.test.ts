import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { nuskit, ROOT, scratch, start } from '../../support/commands.ts';

const index = () => readFileSync(join(ROOT, 'dist/web/index.html'), 'utf8');

it('serves the page on loopback, and nothing else, until Ctrl-C', async () => {
  const server = start('nuskit', ['web']);
  const [url, port] = await server.waitFor(/http:\/\/127\.0\.0\.1:(\d+)\//);
  const page = await fetch(`${url}?from=label`);
  expect(await page.text()).toBe(index());
  expect(page.headers.get('content-security-policy')).toBe("frame-ancestors 'none'");
  const script = await fetch(url + /src="(.*?\.js)"/.exec(index())[1]);
  expect(script.headers.get('content-type')).toMatch(/^text\/javascript/);
  for (const path of ['nuskit.js', 'assets/', '..%2fnuskit.js']) expect((await fetch(url + path)).status).toBe(404);
  expect((await fetch(url, { method: 'POST' })).status).toBe(405);

  const second = await nuskit(['web', '--port', port]);
  expect([second.status, second.stderr]).toEqual([2, expect.stringContaining('another program uses it')]);
  server.child.kill('SIGINT');
  expect((await server.exited).status).toBe(0);
});

it("writes the page to a folder, and spares someone else's index.html", async () => {
  const folder = scratch({ 'index.html': 'mine', 'logo.png': 'kept' });
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  expect(await nuskit(['web', '--out', folder])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(read('index.html')).toBe('mine');

  const { json } = await nuskit(['web', '--out', folder, '--force', '--json']);
  expect(json.files).toEqual(expect.arrayContaining(['index.html', ...index().match(/assets\/[\w.-]+/g)]));
  for (const path of json.files) expect(read(path)).toBe(readFileSync(join(ROOT, 'dist/web', path), 'utf8'));
  expect(read('logo.png')).toBe('kept');
  expect((await nuskit(['web', '--out', join(folder, 'logo.png')])).status).toBe(2);
});
