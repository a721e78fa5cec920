// Pins the commands' arguments and flags, the shape of their JSON, and the exit status of each error code.
import { join } from 'node:path';
import { serveGatt, serveNus } from '@nuskit/bluez';
import { ERROR_CODES, exitStatusOf, NUS } from '@nuskit/protocol';
import { describe, expect, it } from 'vitest';
import { nuskit, scratch, start, startSimulatedAgent } from '../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';
import { CODE, HOME } from '../support/world.ts';

const pin = (name, lines) => expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(`snapshots/${name}.txt`);

async function usageOf(command, ...words) {
  const { stdout } = await start(command, [...words, '--help']).exited;
  const [own, subcommands = ''] = stdout.replace(/^Global Options:\n(.+\n)+/m, '').split(/^Commands:$/m);
  const prefix = [command, ...words].join(' ');
  const lines = [
    /^Usage: (.*)/.exec(own)[1],
    ...Array.from(own.matchAll(/^ {2}(-\S+(?: \S+)*)/gm), ([, flag]) => `${prefix} ${flag}`),
  ];
  for (const [, word] of subcommands.matchAll(/^ {2}(?!help)([a-z][a-z-]*)/gm))
    lines.push(...(await usageOf(command, ...words, word)));
  return lines.filter((line) => !line.endsWith('--help'));
}

function shapeOf(value, path) {
  if (Array.isArray(value)) return [`${path} list`, ...value.flatMap((item) => shapeOf(item, `${path}[]`))];
  if (value === null || typeof value !== 'object') return [`${path} ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, field]) => shapeOf(field, `${path}.${key}`));
}

/** Runs each of `commands` in turn, and gives a line for its exit status and for each field that it prints. */
async function shapesOf(commands) {
  const lines = [];
  for (const [name, run] of Object.entries(commands)) {
    const { status, json } = await run();
    lines.push(`${name}: exit ${status}`, ...[...new Set(shapeOf(json, `${name}: `))].sort());
  }
  return lines;
}

it('keeps the arguments and flags', async () => {
  await pin('flags', [...(await usageOf('nuskit')), ...(await usageOf('nuskit-agent'))]);
});

it('keeps the error codes and their exit statuses', async () => {
  await pin('errors', ERROR_CODES.map((code) => `${code} ${exitStatusOf(code)}`).sort());
});

it('keeps the JSON of the commands that talk to an agent', async () => {
  const cwd = scratch({ 'agent.json': JSON.stringify({ methods: { echo: ['cat'] } }), 'file.txt': 'content' });
  const { url, stateDir } = await startSimulatedAgent({ args: ['--config', join(cwd, 'agent.json')] });
  const fleet = join(scratch({ 'fleet.csv': `device,ssid,hostname\n${url},${HOME.ssid},pole-8\n` }), 'fleet.csv');
  const client =
    (...args) =>
    () =>
      nuskit([...args, '--json'], { cwd, env: { NUSKIT_WIFI_PASSWORD: HOME.password } });
  const agent =
    (...args) =>
    () =>
      start('nuskit-agent', [...args, '--state-dir', stateDir, '--json']).exited;
  let requestId;
  async function provision() {
    const result = await client('provision', url, '--ssid', HOME.ssid, '--country', 'DE')();
    ({ requestId } = result.json);
    return result;
  }
  const lines = await shapesOf({
    'status, offline': client('status', url),
    'diagnose, offline': client('diagnose', url),
    networks: client('networks', url),
    provision,
    'provision, failing': client('provision', url, '--ssid', 'home net'),
    outcome: () => client('outcome', url, requestId)(),
    status: client('status', url),
    diagnose: client('diagnose', url),
    'networks --saved': client('networks', url, '--saved'),
    identify: client('identify', url),
    push: client('push', url, 'file.txt'),
    pull: client('pull', url, 'file.txt', 'pulled.txt'),
    logs: client('logs', url),
    call: client('call', url, 'echo', '"text"'),
    forget: client('forget', url, HOME.ssid),
    reboot: client('reboot', url),
    'fleet --dry-run': client('fleet', fleet, '--dry-run', '--show-secrets'),
    fleet: client('fleet', fleet),
    label: client('label', 'pole-1'),
    'web --out': client('web', '--out', 'page'),
    demo: client('demo'),
    'bad usage': client('provision', '--nonsense'),
    'agent code': agent('code'),
    'agent window': agent('window'),
    'agent reset': agent('reset'),
    'agent install': () => start('nuskit-agent', ['install', '--root', scratch(), '--json']).exited,
  });
  await pin('json-agent', lines);
});

describe.skipIf(noDbusDaemon)('on the fake BlueZ', () => {
  const radio = useFakeBluez({ adapters: 2 });

  it('keeps the JSON of the commands that use a radio', async () => {
    const adapter = await radio.open('hci1');
    const characteristic = { uuid: '2a19', flags: ['read', 'write'], value: CODE, description: 'Cell' };
    await serveGatt(adapter, [{ uuid: '180f', characteristics: [characteristic] }]);
    (await serveNus(adapter)).connections.subscribe((stream) =>
      stream.on('error', () => {}).once('data', (bytes) => stream.end(bytes)),
    );
    await adapter.advertise({ name: 'board', services: [NUS.service] });
    const client =
      (...args) =>
      () =>
        nuskit([...args, '--json'], { env: radio.bluez.env });
    const lines = await shapesOf({
      adapters: client('adapters'),
      scan: client('scan', '--duration', '5'),
      'scan --all': client('scan', '--all', '--duration', '5'),
      'gatt tree': client('gatt', 'tree', 'board', '--read'),
      'gatt read': client('gatt', 'read', 'board', '2a19'),
      'gatt write': client('gatt', 'write', 'board', '2a19', 'x'),
      term: () => nuskit(['term', 'board', '--wait', '600', '--json'], { env: radio.bluez.env, stdin: 'hello' }),
      'doctor, with no bus': () => nuskit(['doctor', '--json']),
    });
    await pin('json-radio', lines);
  });
});
