// The built `nuskit card`, with a server on this machine in the place of nodejs.org.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { parseLabelFile } from '@nuskit/command';
import { formatSetupCode } from '@nuskit/protocol';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { nuskit, scratch } from '../../support/commands.ts';
import { failureOf } from '../../support/world.ts';
import { archive, contentsOf, flashed, prepare, textOn, TRIXIE } from '../../support/flashed-card.ts';

const XZ = '\xfd7zXZ\0';

async function nodeServer() {
  const build = (processor) => Buffer.from(`${XZ} node ${state.version} for ${processor}`, 'latin1');
  const server = createServer(({ url }, response) => {
    state.asked.push(url.replace('/latest-v22.x/', ''));
    const [, processor] = /linux-(\w+)\.tar\.xz$/.exec(url) ?? [];
    if (state.fault === 'down') return response.writeHead(503).end();
    if (processor && state.fault === 'cut') {
      return response.writeHead(200, { 'content-length': 99 }).write(XZ, () => response.destroy());
    }
    if (processor) return response.end(state.fault === 'altered' ? `${XZ} something else` : build(processor));
    const line = (name) =>
      `${createHash('sha256').update(build(name)).digest('hex')}  node-v${state.version}-linux-${name}.tar.xz\n`;
    response.end(state.fault === 'portal' ? '<html>Sign in</html>' : ['x64', 'armv7l', 'arm64'].map(line).join(''));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const env = { NUSKIT_NODE_MIRROR: `http://127.0.0.1:${server.address().port}`, XDG_CACHE_HOME: scratch() };
  const state = { version: '22.20.0', fault: undefined, asked: [], env };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  return state;
}

const download = (card) => prepare(card, { node: undefined });

describe('nuskit card', () => {
  it('prints a name and a code that the agent reads, and a second run touches nothing', async () => {
    const [{ env, asked }, card] = [await nodeServer(), flashed()];
    const first = await nuskit(['card', card, '--json'], { env });
    expect(first.json).toMatchObject({ ok: true, name: expect.stringMatching(/^nuskit-\w{6}$/), changed: true });
    const read = parseLabelFile(Buffer.from(textOn(card, 'nuskit.txt')), 'nuskit.txt');
    expect([read.name, formatSetupCode(read.code)]).toEqual([first.json.name, first.json.code]);
    expect(first.stderr).not.toContain(first.json.code);

    const stamps = () => readdirSync(card, { recursive: true }).map((path) => statSync(join(card, path)).mtimeMs);
    const before = stamps();
    const second = await nuskit(['card', card], { env });
    expect(second.stdout).toMatch(new RegExp(`is unchanged[^]*${first.json.name}[^]*${first.json.code}`));
    expect([stamps(), asked]).toEqual([before, ['SHASUMS256.txt', 'node-v22.20.0-linux-arm64.tar.xz']]);
  });

  it("takes a row of nuskit label's fleet file, or one of its nuskit.txt", async () => {
    const out = join(scratch(), 'labels');
    const { labels } = (await nuskit(['label', 'pole-1', '007', '--out', out, '--json'])).json;
    const from = join(out, 'fleet.csv');
    for (const { name, code, file } of labels) {
      for (const options of [{ from, name }, { from: file }]) {
        const { label } = await prepare(flashed(), options);
        expect([label.name, formatSetupCode(label.code)]).toEqual([name, code]);
      }
    }
    expect((await failureOf(prepare(flashed(), { from }))).message).toMatch(/lists 2 devices/);
    expect((await failureOf(prepare(flashed(), { from, name: 'pole-9' }))).message).toMatch(/no device "pole-9"/);
  });

  it('leaves a master copy with no name or code', async () => {
    const card = flashed();
    const { json } = await nuskit(['card', card, '--master', '--node', archive(), '--json']);
    expect(json).toMatchObject({ ok: true, name: null, code: null });
    expect(readdirSync(card)).not.toContain('nuskit.txt');
  });

  it('refuses a folder that is no boot partition with exit 2, before it downloads or writes', async () => {
    const [{ env, asked }, folder] = [await nodeServer(), scratch({ 'notes.txt': '' })];
    const { status, stderr } = await nuskit(['card', folder], { env });
    expect([status, asked, readdirSync(folder)]).toEqual([2, [], ['notes.txt']]);
    expect(stderr).toMatch(/not the boot partition.*no config.txt[^]*bootfs/);
  });
});

describe('the download of Node', () => {
  const zImage = Buffer.concat([Buffer.alloc(0x24), Buffer.from('18286f01', 'hex')]);

  it.each([
    ['64-bit Raspberry Pi OS', {}, 'arm64'],
    ['32-bit Raspberry Pi OS', { 'kernel.img': '', 'kernel7.img': '' }, 'armv7l'],
    ['64-bit Ubuntu', { vmlinuz: Buffer.alloc(64, 0x1f) }, 'arm64'],
    ['32-bit Ubuntu', { vmlinuz: zImage }, 'armv7l'],
  ])('fits %s', async (_, files, processor) => {
    await nodeServer();
    const card = flashed({ ...TRIXIE, ...files });
    const { warnings } = await download(card);
    expect(textOn(card, 'nuskit/node.tar.xz')).toContain(`for ${processor}`);
    expect(warnings.map(({ code }) => code)).toEqual(processor === 'armv7l' ? ['needs-armv7'] : []);
  });

  it('is cached for the next card, even with no network, until it is damaged or there is a newer one', async () => {
    const server = await nodeServer();
    const nodeOfNextCard = async (card = flashed()) => (await download(card), textOn(card, 'nuskit/node.tar.xz'));
    const downloads = () => server.asked.filter((name) => name.endsWith('.xz')).length;
    const first = await nodeOfNextCard();
    expect(await nodeOfNextCard()).toBe(first);
    server.fault = 'down';
    expect([await nodeOfNextCard(), downloads()]).toEqual([first, 1]);

    writeFileSync(join(server.env.XDG_CACHE_HOME, 'nuskit/node/linux-arm64.tar.xz'), XZ);
    expect((await failureOf(nodeOfNextCard())).code).toBe('missing-dependency');
    server.fault = undefined;
    expect([await nodeOfNextCard(), downloads()]).toEqual([first, 2]);
    server.version = '22.21.0';
    expect(await nodeOfNextCard()).toContain('22.21.0');
  });

  it.each([
    ['altered', /does not match its published checksum/],
    ['down', /answered 503/],
    ['cut', /closed|terminated/],
    ['portal', /lists no build/],
  ])('that is %s leaves the card and the cache alone', async (fault, why) => {
    const [server, card] = [Object.assign(await nodeServer(), { fault }), flashed()];
    const { message, hint } = await failureOf(download(card));
    expect([message, hint]).toEqual([expect.stringMatching(why), expect.stringContaining('--node')]);
    expect([contentsOf(card), contentsOf(server.env.XDG_CACHE_HOME)]).toEqual([TRIXIE, {}]);
  });
});
