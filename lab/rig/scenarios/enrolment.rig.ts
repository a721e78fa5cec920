// One device under the packaged unit, enrolled over Bluetooth. Each test goes on from the one before.
import { expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { buildPackage } from './agent/package.ts';
import { CAMPUS, makeCertificates, PKI, SERVER_DOMAIN } from './wifi/enterprise.ts';

const { device, laptop, wifi, reboot } = useRig({ init: 'systemd', wifi: 'network-manager', quickScans: true });
const [CODE, TOKEN] = ['7K3M-9XQD', 'claim-token-4711'];
const FILES = '/var/lib/nuskit/files';
const WORKS = { ssid: 'Works', password: 'battery staple' };
const long = { timeout: 420_000 };

/** Posts standard input to the server that `app.conf` names. */
const post = (path) => `curl -fsS --max-time 20 --data-binary @- "$(cat ${FILES}/app.conf)/${path}"`;
const PROGRAMS = {
  claim: post('claim'),
  release: post('release'),
  activate: post('activate'),
  'make-key': `mkdir -p ${FILES}; openssl req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=sensor -keyout ${FILES}/wifi.key`,
  // Each waits to be ended, as a step does that cannot know how soon that will be.
  restart: 'echo restart >>/var/lib/nuskit/ran; systemctl restart nuskit-agent; sleep 60',
  reboot: 'echo reboot >>/var/lib/nuskit/ran; systemctl reboot; sleep 60',
  serial: 'echo serial >>/var/lib/nuskit/ran; echo \'{"serial": "A-17"}\'',
};

/** The maker's service. It refuses `/activate`. */
const SERVER = `
import http.server, socketserver
class Service(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        print(self.path, self.rfile.read(int(self.headers['Content-Length'])).decode().strip(), flush=True)
        self.send_response(403 if self.path == '/activate' else 200)
        self.end_headers()
        self.wfile.write(b'{"from": "%s"}' % self.client_address[0].encode())
server = socketserver.TCPServer(('', 8080), Service)
print('listening', flush=True)
server.serve_forever()`;

async function serveOn(router) {
  const server = device.start(['ip', 'netns', 'exec', router.namespace, 'python3', '-c', SERVER]);
  await server.waitFor(/^listening/m);
  return { url: `http://${router.gateway}:8080`, requests: () => server.output.match(/^\/.*/gm) };
}

const session = { env: { NUSKIT_CODE: CODE }, timeoutMs: 240_000 };

async function command(name, ...args) {
  return JSON.parse(await laptop.output(['nuskit', name, device.address, ...args, '--json'], session));
}

async function library(method, argument) {
  const script = await laptop.bundle('lab/rig/scenarios/agent/request.js');
  const stdin = JSON.stringify(argument);
  return JSON.parse(await laptop.output(['node', script, device.address, method], { ...session, stdin }));
}

const address = () => device.output('ip -4 address show wlan0');
const unit = (property) => device.output(`systemctl show --value -p ${property} nuskit-agent`);
const onDisk = () => device.output(`ls -A ${FILES} /etc/NetworkManager/system-connections; cat ${FILES}/app.conf`);
const claim = { method: 'claim', input: { token: TOKEN } };

test('the package starts with methods in its configuration', long, async () => {
  const methods = {};
  for (const [name, script] of Object.entries(PROGRAMS)) {
    await device.put(`/usr/local/bin/maker-${name}`, `#!/bin/sh -e\n${script}\n`, 0o755);
    methods[name] = { run: `/usr/local/bin/maker-${name}`, timeoutSeconds: 90 };
  }
  methods.claim.undo = methods.release.run;
  await device.output('mkdir -p /etc/nuskit');
  await device.put('/etc/nuskit/agent.yaml', JSON.stringify({ code: CODE, available: 'always', methods }), 0o600);
  await device.output(`dpkg --force-confold -i ${buildPackage()}`);
  await expect.poll(() => unit('StatusText')).toBe('Available');
  expect(await device.output(`cat /proc/${await unit('MainPID')}/status`)).toMatch(/^NoNewPrivs:\s1\nSeccomp:\s2$/m);
});

test("a step reaches the server that a file names, on the router's network", long, async () => {
  const { url, requests } = await serveOn(wifi.home);
  const done = await library('provision', { ...HOME_NET, files: [{ name: 'app.conf', content: url }], steps: [claim] });
  expect(done).toMatchObject({ warnings: [] });
  expect(done.steps).toEqual([{ method: 'claim', result: { from: done.wifi.addresses[0] } }]);
  expect(requests()).toEqual([`/claim {"token":"${TOKEN}"}`]);
});

test('a failing step brings the old network and file back, after the undo of the step before it', long, async () => {
  const [before, router] = [await onDisk(), await wifi.add(WORKS)];
  const { url, requests } = await serveOn(router);
  const files = [{ name: 'app.conf', content: url }];
  const { error } = await library('provision', { ...WORKS, files, steps: [claim, { method: 'activate' }] });
  expect(error).toMatchObject({
    code: 'method-failed',
    message: expect.stringMatching(/403/),
  });
  expect(error.details).toEqual({ step: 'activate', stepNumber: 2 });
  expect(requests()).toEqual([
    `/claim {"token":"${TOKEN}"}`,
    '/activate null',
    expect.stringContaining(`/release {"input":{"token":"${TOKEN}"},"result":{"from":"${router.subnet}.`),
  ]);
  expect(await onDisk()).toBe(before);
  await expect.poll(address).toContain(wifi.home.subnet);
  expect(await device.output('journalctl -q; grep -rah "" /var/lib/nuskit')).not.toMatch(
    new RegExp(`${TOKEN}|${Buffer.from(TOKEN).toString('hex')}`),
  );
  await router.remove();
});

test('EAP-TLS joins with a key that a method made on the device', long, async () => {
  await makeCertificates(device);
  const router = await wifi.add(CAMPUS);
  const { result: request } = await command('call', 'make-key');
  await device.output(`cp ${PKI}/ca.pem /share/ca.pem`);
  await device.output(`openssl x509 -req -days 2 -CA ${PKI}/ca.pem -CAkey ${PKI}/ca.key -out /share/sensor.pem`, {
    stdin: `${request}\n`,
  });
  const enterprise = {
    identity: 'sensor',
    domain: SERVER_DOMAIN,
    caCertificate: '/share/ca.pem',
    clientCertificate: '/share/sensor.pem',
    privateKey: { onDevice: 'wifi.key' },
  };
  await laptop.put('/tmp/profile.json', JSON.stringify({ ssid: CAMPUS.ssid, enterprise }));
  expect(await command('provision', '--profile', '/tmp/profile.json')).toMatchObject({ wifi: { ssid: CAMPUS.ssid } });
  expect(await address()).toContain(router.subnet);
  // Its certificates are in /tmp, so it would not come back after a reboot.
  await router.remove();
});

test.each(['restart', 'reboot'])('the result outlasts a step marked saved: %s', long, async (method) => {
  await device.output('rm -f /var/lib/nuskit/ran');
  const started = await unit('InvocationID');
  const setup = {
    files: [{ name: 'app.conf', content: method }],
    steps: [{ method, when: 'saved' }, { method: 'serial' }],
  };
  let done;
  const send = async () => (done = await library('provision', setup));
  await (method === 'reboot' ? reboot(send) : send());
  const steps = [
    { method, result: null },
    { method: 'serial', result: { serial: 'A-17' } },
  ];
  expect(done).toMatchObject({
    steps,
    warnings: [{ code: expect.stringMatching(/^step-(unconfirmed|interrupted)$/) }],
  });

  await expect.poll(() => unit('InvocationID')).not.toBe(started);
  await expect.poll(() => unit('StatusText')).toBe('Available');
  expect(await library('outcome', done.requestId)).toMatchObject({
    steps,
    warnings: [{ code: 'step-interrupted' }],
  });
  expect(await device.output(`cat /var/lib/nuskit/ran ${FILES}/app.conf`)).toBe(`serial\n${method}\n${method}`);
});
