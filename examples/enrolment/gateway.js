#!/usr/bin/env node
// The gateway's own steps, which agent.yaml names. Each reads JSON on standard input, and may print a result.
import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';

async function post(url, body) {
  const reply = await globalThis.fetch(url, { method: 'POST', body: JSON.stringify(body) });
  if (!reply.ok) throw new Error(`The service refused: ${await reply.text()}`);
  return reply.text();
}

const steps = {
  // A key that is already there stays, so a failed second enrolment cannot cost the gateway its first.
  'make-key'({ name }) {
    const isNew = !existsSync('gateway.key');
    const key = isNew
      ? ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', 'gateway.key']
      : ['-key', 'gateway.key'];
    execFileSync('openssl', ['req', '-new', ...key, '-subj', `/CN=${name}`, '-out', 'gateway.csr'], { stdio: 'pipe' });
    return { isNew };
  },
  'remove-key'({ result }) {
    rmSync('gateway.csr', { force: true });
    if (result.isNew) rmSync('gateway.key', { force: true });
  },

  async claim({ service, token }) {
    const certificate = await post(`${service}/claim`, { token, request: readFileSync('gateway.csr', 'utf8') });
    writeFileSync('gateway.crt', certificate);
    return { certificate: new X509Certificate(certificate).serialNumber };
  },
  async release({ input: { service, token } }) {
    await post(`${service}/release`, { token });
    rmSync('gateway.crt', { force: true });
  },

  // A real gateway would restart its application here.
  'start-app': () => ({ region: /^region = (.*)/m.exec(readFileSync('files/app.conf', 'utf8'))?.[1] }),
};

try {
  // systemd sets this for the agent, and a rehearsal sets it for each simulated device.
  process.chdir(process.env.STATE_DIRECTORY);
  process.umask(0o077);
  console.log(JSON.stringify((await steps[process.argv[2]](await json(process.stdin))) ?? null));
} catch (error) {
  // The last line of standard error is the reason that the operator sees.
  console.error(error.message);
  process.exitCode = 1;
}
