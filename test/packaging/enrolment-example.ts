// Follows docs/enrolment.md with the copy of the example that the package installs.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { startProgram } from '../support/commands.ts';

const NAMES = Array.from({ length: 10 }, (_, at) => `gateway-${String(at + 1).padStart(3, '0')}`);
const REFUSED = 'gateway-007';
const DEVICES = 'gateways.csv.journal.rehearsal-devices';

/** nuskit is installed in `folder`. */
export async function followEnrolmentExample(folder) {
  const cwd = join(folder, 'enrolment');
  cpSync(join(folder, 'node_modules/nuskit/examples/enrolment'), cwd, { recursive: true });
  const read = (...path) => readFileSync(join(cwd, ...path), 'utf8');
  const filesIn = (path) =>
    readdirSync(join(cwd, path), { recursive: true }).filter((name) => statSync(join(cwd, path, name)).isFile());
  const nuskit = (args, env) => startProgram(join(folder, 'node_modules/.bin/nuskit'), args, { cwd, env }).exited;

  expect((await nuskit(['label', '--count', '10', '--prefix', 'gateway'])).status).toBe(0);
  expect((await startProgram(process.execPath, ['prepare.js'], { cwd }).exited).status).toBe(0);
  const service = startProgram(process.execPath, ['service.js', '0'], { cwd });
  const [, url] = await service.waitFor(/^ready: (\S+)\n/m);
  const env = { ENROL_SERVICE: url, PLANT_PASSWORD: 'correct horse' };
  const fleet = () =>
    nuskit('fleet gateways.csv --profile site.yaml --rehearse agent.yaml --report report.csv --json'.split(' '), env);

  const first = await fleet();
  expect(first.status, first.stdout + first.stderr).toBe(6);
  expect(first.json.devices.filter(({ status }) => status !== 'done')).toMatchObject([
    { device: REFUSED, attempts: 1, error: { code: 'method-failed', message: expect.stringContaining('on hold') } },
  ]);
  // The refused gateway has only the agent's own records, with no network and its first hostname.
  expect(filesIn(join(DEVICES, REFUSED)).filter((name) => !/^[\w-]+\.json$/.test(name))).toEqual([]);
  const stored = (name) => (existsSync(join(cwd, DEVICES, REFUSED, name)) ? read(DEVICES, REFUSED, name) : '');
  expect(stored('simulated-wifi.json') + stored('simulated-system.json')).not.toMatch(/ssidHex|gateway/);
  expect(read(DEVICES, NAMES[0], 'simulated-wifi.json')).toMatch(/ssidHex/);
  expect(read(DEVICES, NAMES[0], 'simulated-system.json')).toMatch(/gateway/);

  rmSync(join(cwd, 'service/on-hold.txt'));
  const second = await fleet();
  expect(second.status, second.stdout + second.stderr).toBe(0);
  expect(second.json.devices.filter(({ skipped }) => !skipped).map(({ device }) => device)).toEqual([REFUSED]);
  service.child.kill();
  const { stdout: log } = await service.exited;
  expect(log.match(/(?<=^signed ).*/gm).sort()).toEqual(NAMES);

  const [authority, report] = [new X509Certificate(read('service/ca.crt')), read('report.csv').split('\r\n')];
  for (const [at, name] of NAMES.entries()) {
    const certificate = new X509Certificate(read(DEVICES, name, 'gateway.crt'));
    expect(certificate.subject).toBe(`CN=${name}`);
    expect(certificate.verify(authority.publicKey)).toBe(true);
    expect(certificate.checkPrivateKey(createPrivateKey(read(DEVICES, name, 'gateway.key')))).toBe(true);
    expect(read(DEVICES, name, 'files/app.conf')).toBe(read(`configs/${at % 2 ? 'south' : 'north'}.conf`));
    const { id } = JSON.parse(read(DEVICES, name, 'identity.json'));
    expect(report[at + 1]).toMatch(new RegExp(`^${name},done,.*,${id},.*${certificate.serialNumber}`));
  }

  expect(existsSync(join(cwd, 'gateways.csv.journal'))).toBe(false);
  const written = [
    'report.csv',
    'gateways.csv.journal.rehearsal',
    ...filesIn(DEVICES).map((name) => join(DEVICES, name)),
  ];
  const all = [first.stdout, first.stderr, second.stdout, second.stderr, ...written.map((name) => read(name))].join();
  for (const [token] of JSON.parse(read('service/tokens.json'))) {
    for (const form of [token, Buffer.from(token).toString('hex')]) expect(all.includes(form)).toBe(false);
  }
}
