// Node reads NODE_EXTRA_CA_CERTS only as it starts, so a trusted certificate takes an agent in a process of its own.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { expect, it, onTestFinished } from 'vitest';
import { scratch, startSimulatedAgent } from '../support/commands.ts';
import { CODE, HOME } from '../support/world.ts';

const noOpenssl = spawnSync('openssl', ['version']).status !== 0;

/** A server on the loopback, with a self-signed certificate for `subjectAltName`. */
async function httpsService(name, subjectAltName) {
  const cwd = scratch();
  const request = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${name} -keyout key -out cert`;
  execFileSync('openssl', [...request.split(' '), '-addext', `subjectAltName=${subjectAltName}`], {
    cwd,
    stdio: 'pipe',
  });
  const [key, cert] = ['key', 'cert'].map((file) => readFileSync(join(cwd, file), 'utf8'));
  const asked = [];
  const server = createServer({ key, cert }, ({ method, url }, reply) => (asked.push(`${method} ${url}`), reply.end()));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { origin: `https://127.0.0.1:${server.address().port}`, cert, asked };
}

it.skipIf(noOpenssl)('an https check passes only with a trusted certificate that names the host', async () => {
  const services = [
    await httpsService('trusted', 'IP:127.0.0.1'),
    await httpsService('untrusted', 'IP:127.0.0.1'),
    await httpsService('misnamed', 'DNS:other.test'),
  ];
  const [trusted, untrusted, misnamed] = services;
  const folder = scratch({
    'trusted.pem': trusted.cert + misnamed.cert,
    'agent.json': JSON.stringify({ checks: services.map(({ origin }) => `${origin}/health?token`) }),
  });
  const { url } = await startSimulatedAgent({
    args: ['--config', join(folder, 'agent.json')],
    env: { NODE_EXTRA_CA_CERTS: join(folder, 'trusted.pem') },
  });
  await using device = await connect(url, { code: CODE });
  await device.provision(HOME);
  const { checks } = await device.diagnose();

  const distrust = 'shows a certificate that the device does not trust';
  expect(checks.filter(({ check }) => check === 'checks')).toMatchObject([
    { status: 'ok', message: `${trusted.origin} answers with status 200.` },
    {
      status: 'problem',
      code: 'check-failed',
      message: `${untrusted.origin} ${distrust} (DEPTH_ZERO_SELF_SIGNED_CERT).`,
      hint: expect.stringContaining("Check the service's certificate"),
    },
    { status: 'warning', message: `${misnamed.origin} ${distrust} (ERR_TLS_CERT_ALTNAME_INVALID).` },
  ]);
  expect(services.map(({ asked }) => asked)).toEqual([['HEAD /health?token'], [], []]);
});
