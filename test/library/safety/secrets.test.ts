import {
  chmodSync,
  chownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { encodeImprovPacket, IMPROV_COMMAND } from '@nuskit/protocol/improv';
import { describe, expect, it, vi } from 'vitest';
import { ImprovMachine } from '../../../packages/peripheral/src/access/improv/improv-machine.ts';
import { FolderInbox } from '../../../packages/peripheral/src/backends/files/folder-inbox.ts';
import { scratch } from '../../support/commands.ts';
import { CODE, createWorld, failureOf, HOME, SSH_KEY } from '../../support/world.ts';
import { createBench } from '../../support/agent-bench.ts';

const modeOf = (path) => statSync(path).mode & 0o7777;
const ownerOf = (path) => [statSync(path).uid, statSync(path).gid];

describe('stored outcomes', () => {
  it('do not hold a password that was typed into the console in the place of the name', async () => {
    const bench = createBench();
    await bench.boot({ code: CODE, console: true, consoleCode: 'H4TR-82WB' });
    const terminal = bench.terminal();
    await terminal.type('H4TR-82WB', /Unlocked/);
    await terminal.type('wifi hunter2secret HomeNet1', /network-not-found/);
    await bench.agent.close();
    expect(bench.stateText()).toContain('network-not-found');
    expect(bench.stateText() + bench.logged.join()).not.toContain('hunter2');
  });

  it('give the whole error until a restart, and its code afterwards', async () => {
    const bench = createBench();
    const requestId = 'ab'.repeat(16);
    await bench.boot({ code: CODE });
    const device = await bench.connect(CODE);
    await failureOf(device.provision({ ssid: 'hunter2secret' }, { requestId }));
    expect((await failureOf(device.outcome(requestId))).message).toContain('hunter2secret');
    await bench.boot({ code: CODE });
    const error = await failureOf((await bench.connect(CODE)).outcome(requestId));
    expect([error.code, JSON.stringify(error)]).toEqual(['network-not-found', expect.not.stringContaining('hunter2')]);
  });

  it('lose the text that the first release stored, at the next start', async () => {
    const bench = createBench();
    const outcome = { error: { code: 'network-not-found', message: 'It cannot see "hunter2secret".', hint: '' } };
    const requests = [{ requestId: 'ab'.repeat(16), fingerprint: '00', outcome }];
    writeFileSync(
      join(bench.stateDir, 'requests.json'),
      JSON.stringify({ version: 1, fingerprintKey: '00', requests }),
    );
    await bench.boot();
    expect(bench.stateText()).toContain('network-not-found');
    expect(bench.stateText()).not.toContain('hunter2');
  });
});

it.each(['\u2028', '\u2029', '\u0085', '\n', '\r'])(
  "an SSH key's comment cannot start a line with %j",
  async (mark) => {
    const world = await createWorld();
    const plan = { sshKeys: [`${SSH_KEY}${mark}${SSH_KEY}`] };
    // Past the client, which checks the same.
    const context = { signal: new AbortController().signal, report() {} };
    expect((await failureOf(world.agent.device.provision('ab'.repeat(16), plan, context))).code).toBe('invalid-input');
  },
);

describe('a state folder', () => {
  it('that holds other things keeps its mode, and what the agent puts there is private', async () => {
    const bench = createBench();
    writeFileSync(join(bench.stateDir, 'index.html'), '');
    chmodSync(bench.stateDir, 0o755);
    await bench.boot({ code: CODE });
    const device = await bench.connect(CODE);
    await device.provision(HOME);
    const { path } = await device.push('token', Uint8Array.of(1));
    const own = readdirSync(bench.stateDir).filter((name) => !['index.html', 'files'].includes(name));
    expect(modeOf(bench.stateDir)).toBe(0o755);
    expect(new Set([path, ...own.map((name) => join(bench.stateDir, name))].map(modeOf))).toEqual(new Set([0o600]));
  });

  it('that everyone can write to is refused, and left as it is', async () => {
    const bench = createBench();
    writeFileSync(join(bench.stateDir, 'other'), '');
    chmodSync(bench.stateDir, 0o777);
    expect([(await failureOf(bench.boot())).code, modeOf(bench.stateDir)]).toEqual(['state-unusable', 0o777]);
  });
});

describe('a pushed file', () => {
  it.skipIf(process.getuid() !== 0)("and each folder made for it belong to the configured folder's owner", async () => {
    const [bench, folder] = [createBench(), scratch({ old: '' })];
    chownSync(folder, 1234, 2345);
    chownSync(join(folder, 'old'), 77, 78);
    chmodSync(join(folder, 'old'), 0o640);
    await bench.boot({ code: CODE, files: { folders: [folder] } });
    const device = await bench.connect(CODE);
    for (const name of ['app/keys/token', 'old']) await device.push(name, Uint8Array.of(1));
    for (const name of ['app', 'app/keys', 'app/keys/token'])
      expect(ownerOf(join(folder, name)), name).toEqual([1234, 2345]);
    expect(modeOf(join(folder, 'app/keys/token'))).toBe(0o600);
    expect([ownerOf(join(folder, 'old')), modeOf(join(folder, 'old'))]).toEqual([[77, 78], 0o640]);
  });

  it('does not follow a link that appears while it arrives', async () => {
    const [folder, outside, content] = [scratch(), scratch(), Uint8Array.of(1, 2, 3)];
    mkdirSync(join(folder, 'app'));
    const inbox = new FolderInbox([folder]);
    await inbox.begin({ name: 'app/token', size: 3, sha256: createHash('sha256').update(content).digest() });
    renameSync(join(folder, 'app'), join(folder, 'moved'));
    symlinkSync(outside, join(folder, 'app'));
    await inbox.write(0, content);
    await inbox.finish();
    expect([readdirSync(outside), [...readFileSync(join(folder, 'moved/token'))]]).toEqual([[], [1, 2, 3]]);
  });
});

describe("Improv's identify", () => {
  async function flood(blinkMs) {
    const identify = vi.fn(() => new Promise((resolve) => world.clock.after(blinkMs, resolve)));
    const world = await createWorld({ identify });
    const machine = new ImprovMachine(world.agent, { clock: world.clock });
    const packet = encodeImprovPacket({ command: IMPROV_COMMAND.identify, data: new Uint8Array(0) });
    for (let sent = 0; sent < 200; sent++) {
      machine.write(packet, { peer: `phone ${sent}`, mtu: 23 });
      await world.clock.advance(100);
    }
    return identify.mock.calls.length;
  }

  it('runs once in 5 s, however many ask', async () => expect(await flood(10)).toBe(4));
  it('runs once at a time', async () => expect(await flood(30_000)).toBe(1));
});
