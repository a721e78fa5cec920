// `nuskit ssh` with the real ssh and an sshd of the test's own, and the commands for a device with no sshd.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { simulatedSystem } from '@nuskit/peripheral/portable';
import { parseHostKey, systemClock } from '@nuskit/protocol';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listenUdp } from '../../packages/peripheral/src/access/udp.ts';
import { agentStreams } from '../../packages/peripheral/src/runtime/stream-kinds.ts';
import { createBench } from '../support/agent-bench.ts';
import { nuskit, ROOT, scratch, start, startProgram } from '../support/commands.ts';
import { closedPort, tcpService } from '../support/tcp-service.ts';
import { inTerminal, noTmux } from '../support/terminal.ts';
import { CODE, createWorld } from '../support/world.ts';

const SSHD = '/usr/sbin/sshd';
const { username, uid } = userInfo();
const script = (name, text) => {
  const folder = scratch({ [name]: `#!/bin/sh\n${text}\n` });
  chmodSync(join(folder, name), 0o755);
  return folder;
};

/** An agent whose system says this of its sshd and its account. Gives its address. */
async function agentWith(login, { account, ...parts } = {}) {
  const logins = async () => ({
    findAccount: async (user = username) => ({ user, exists: user === username, hasKeys: true, ...account }),
    sshdState: async () => ({ isRunning: true }),
    describe: async (user) => ({ login: { user, sshd: true, ...login }, warnings: [] }),
  });
  const system = { ...simulatedSystem(), logins };
  const streams = async () => agentStreams({ simulate: [], tunnel: { ports: [login.port] } }, { system, folders: [] });
  const { agent, logged } = await createWorld({ clock: systemClock, system, streams, ...parts });
  const accept = (link) => agent.gate.accept(link);
  const listener = await listenUdp('udp://127.0.0.1:0', accept, () => true);
  onTestFinished(() => agent.close().then(() => listener.close()));
  return { url: listener.address, logged };
}

async function startSshd() {
  const [folder, port] = [scratch(), await closedPort()];
  const path = (name) => join(folder, name);
  for (const name of ['host', 'mine', 'other'])
    execFileSync('ssh-keygen', ['-qt', 'ed25519', '-N', '', '-f', path(name)]);
  // sshd insists on this folder when it runs as root.
  if (uid === 0) mkdirSync('/run/sshd', { recursive: true });
  const settings = [`ListenAddress=127.0.0.1:${port}`, `AuthorizedKeysFile=${path('mine.pub')}`, 'PidFile=none'];
  settings.push('StrictModes=no', 'AuthenticationMethods=publickey', 'UsePAM=yes', 'AcceptEnv=*');
  const options = settings.map((setting) => `-o${setting}`);
  await startProgram(SSHD, ['-De', '-f/dev/null', `-h${path('host')}`, ...options]).waitFor(/Server listening/);
  const keyOf = (name) => parseHostKey(readFileSync(path(`${name}.pub`), 'utf8'));
  const using = (name) => ['--', '-F', 'none', '-o', 'IdentitiesOnly=yes', '-i', path(name)];
  return { port, keyOf, using };
}

describe.skipIf(!existsSync(SSHD))('nuskit ssh', () => {
  it('logs in with one session, passes input and the exit status on, and keeps the code from ssh', async () => {
    const { port, keyOf, using } = await startSshd();
    const { url, logged } = await agentWith({ port, hostKey: keyOf('host') });
    const TMPDIR = join(scratch(), 'a 100% odd folder');
    mkdirSync(TMPDIR);
    const remote = ['-o', 'SendEnv=NUSKIT_* SENT', 'cat; echo " $SENT[$NUSKIT_CODE]"; exit 7'];
    const ended = await nuskit(['ssh', url, ...using('mine'), ...remote], {
      stdin: 'hi',
      env: { TMPDIR, SENT: 'yes' },
    });
    expect(ended).toMatchObject({ status: 7, stdout: 'hi yes[]\n' });
    expect([logged.filter((line) => line.endsWith('started')).length, readdirSync(TMPDIR)]).toEqual([1, []]);
  });

  it('refuses any host key but the one from the session, whatever the arguments say', async () => {
    const { port, keyOf, using } = await startSshd();
    const { url } = await agentWith({ port, hostKey: keyOf('other') });
    const { type, key } = keyOf('host');
    const known = join(scratch({ known: `* ${type} ${key}\n` }), 'known');
    const loose = ['StrictHostKeyChecking=no', 'NoHostAuthenticationForLocalhost=yes', `UserKnownHostsFile=${known}`];
    loose.push(`KnownHostsCommand=/bin/cat ${known}`);
    const ended = await nuskit(['ssh', url, ...using('mine'), ...loose.map((setting) => `-o${setting}`), 'echo in']);
    expect(ended).toMatchObject({ status: 255, stdout: '', stderr: expect.stringContaining('verification failed') });
    expect(readFileSync(known, 'utf8')).toBe(`* ${type} ${key}\n`);
  });

  it('leaves it to sshd who logs in, and says that the account has no key', async () => {
    const { port, keyOf, using } = await startSshd();
    const { url } = await agentWith({ port, hostKey: keyOf('host') }, { account: { hasKeys: false } });
    const { status, stderr } = await nuskit(['ssh', `${username}@${url}`, ...using('other'), 'true']);
    expect(status).toBe(255);
    expect(stderr).toMatch(/Permission denied[^]*has no SSH key on the device.*--ssh-key/);
  });

  it.skipIf(noTmux)('passes Ctrl-C to the remote program, after asking for the code', async () => {
    const { port, keyOf, using } = await startSshd();
    const { url } = await agentWith({ port, hostKey: keyOf('host') });
    const remote = `sh -c 'trap "echo caught" INT; echo asleep; sleep 60; read word; echo "got $word"; exit 3'`;
    const terminal = inTerminal(['ssh', url, ...using('mine'), '-t', `exec ${remote}`]);
    await terminal.shows(/Setup code/);
    terminal.type(CODE);
    await terminal.shows(/asleep/);
    terminal.press('C-c');
    await terminal.shows(/caught/);
    terminal.type('more');
    await terminal.shows(/got more[^]*exit 3/);
  });
});

it('nuskit ssh gives ssh no code, and a port that takes one connection', async () => {
  const port = await tcpService((socket) => socket.write('hello'));
  const { url } = await agentWith({ port, hostKey: parseHostKey('ssh-ed25519 AAAA') });
  const standIn = `const port = /Port=(\\d+)/.exec(process.argv.join())?.[1] ?? process.exit();
    const connect = () => require('net').connect(port, '127.0.0.1');
    connect().on('data', () => connect().on('error', ({ code }) => (console.log(code, process.argv), process.exit())));`;
  const PATH = script('ssh', `exec '${process.execPath}' '${scratch({ 'ssh.cjs': standIn })}/ssh.cjs' "$@"`);
  const { status, stdout } = await nuskit(['ssh', url], { env: { PATH } });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^ECONNREFUSED[^]*StrictHostKeyChecking=yes/)]);
  expect(stdout).not.toContain(CODE.slice(0, 4));
});

describe('nuskit ssh names what is missing', () => {
  const hostKey = parseHostKey('ssh-ed25519 AAAA');
  it.each([
    ['sshd', { sshd: false }, '', {}, 'No SSH server runs'],
    ['anything on the port', { hostKey }, '', {}, 'SSH server cannot be reached'],
    ['a host key', {}, '', {}, 'could not name its SSH server'],
    ['the account', { hostKey }, 'nobody-here@', {}, 'has no account'],
    [
      'a user name that is one',
      { hostKey },
      '',
      { account: { user: '-oProxyCommand=id', exists: true } },
      'no user name',
    ],
    ['the permission', { hostKey }, '', { forbidden: ['sshKeys'] }, 'does not allow: tunnel'],
  ])('%s', async (_, login, prefix, parts, message) => {
    const { url } = await agentWith({ port: await closedPort(), ...login }, parts);
    const PATH = script('ssh', 'echo ran');
    const { json } = await nuskit(['ssh', prefix + url, '--json'], { env: { PATH } });
    expect(json.error.message).toContain(message);
  });

  it('ssh itself, or a code that proves the host key, before it connects', async () => {
    const absent = await nuskit(['ssh', 'pole-7', '--json'], { env: { PATH: scratch() } });
    expect(absent.json.error).toMatchObject({ code: 'missing-dependency', message: expect.stringContaining('no ssh') });
    expect((await nuskit(['ssh', 'pole-7', '--open', '--json'])).json.error.message).toContain('nothing proves');
  });
});

it('logs stays text in a terminal, pull fetches, and a simulated reboot runs nothing', async () => {
  const folder = scratch({ log: 'old\n\x1b[2Jwiped\x07\tand \u202eturned\n', 'app.conf': 'region = eu\n' });
  const bench = createBench();
  await bench.boot({ code: CODE, logs: { file: join(folder, 'log') }, files: { folders: [folder] } });
  const [url] = bench.agent.addresses;
  expect((await nuskit(['logs', url, '--lines', '1'])).stdout).toBe('\\x1b[2Jwiped\\x07    and \\u202eturned\n');

  const following = start('nuskit', ['logs', url, '--follow'], { env: { NUSKIT_CODE: CODE } });
  await following.waitFor(/turned/);
  writeFileSync(join(folder, 'log'), 'new\n', { flag: 'a' });
  await following.waitFor(/^new$/m);
  following.child.kill('SIGINT');
  expect((await following.exited).status).toBe(0);

  const cwd = scratch();
  expect((await nuskit(['pull', url, 'app.conf', '--json'], { cwd })).json).toMatchObject({ ok: true, size: 12 });
  expect(readFileSync(join(cwd, 'app.conf'), 'utf8')).toBe('region = eu\n');

  expect((await nuskit(['reboot', url])).stdout).toMatch(/is restarting/);
  expect((await nuskit(['status', url])).status).toBe(0);
  expect(bench.logged).toContain('reboot: restarting the device, as a client asked');
});

it('the packaged agent loads zlib only when it is asked for a log', () => {
  const bundle = readFileSync(join(ROOT, 'dist/card/nuskit-agent.js'), 'utf8');
  expect(bundle.match(/\w+[ (]?"node:zlib"/g)).toEqual(['import("node:zlib"']);
});
