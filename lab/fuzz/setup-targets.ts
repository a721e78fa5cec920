// The files that a setup comes from, other than nuskit's own: certificates, keys, and other programs' network files.
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isSshPublicKey } from '@nuskit/protocol';
import { cleanCertificates, openCredentials } from '../../packages/client/src/input/key-files.ts';
import { readProfile } from '../../packages/client/src/input/profile.ts';
import { parseSshKeys } from '../../packages/client/src/input/ssh-keys.ts';
import { SSH_KEY } from '../../test/support/world.ts';

const KEY_FILE_BYTES = 48 * 1024;
/** The fuzzer runs from a bundle, so its own path says nothing. It starts in the project's root. */
const fixture = (name) => readFileSync(join('packages/client/test/fixtures/credentials', name));
const joined = (...names) => Buffer.concat(names.map(fixture));

function credentials(field, samples) {
  return {
    samples,
    maxBytes: KEY_FILE_BYTES,
    async run(input) {
      const enterprise = { domain: 'example.com', privateKeyPassword: 'grüße', [field]: cleanCertificates(input) };
      const opened = await openCredentials({ enterprise }, () => {});
      assert.ok(new X509Certificate(opened.enterprise[field]));
      assert.doesNotMatch(Buffer.from(opened.enterprise[field]).toString(), /PRIVATE KEY/);
    },
  };
}

function profile(...samples) {
  return {
    samples,
    maxBytes: 256 * 1024,
    run(input, _next, folder) {
      writeFileSync(join(folder, 'input'), input);
      const onWarning = ({ message }) => assert.match(message, /^\P{Cc}{1,10000}$/u);
      return readProfile(join(folder, 'input'), { onWarning });
    },
  };
}

export const SETUP_TARGETS = {
  'ca-certificate': credentials('caCertificate', [
    joined('issuer.pem', 'root.pem'),
    ...['chain.p7b', 'streamed.p7b'].map(fixture),
  ]),
  'client-certificate': credentials('clientCertificate', [
    ...['aes.p12', 'rc2.p12', 'plain.p12'].map(fixture),
    ...['device.key', 'encrypted.key', 'traditional.key'].map((key) => joined('device.pem', 'issuer.pem', key)),
  ]),
  'ssh-keys': {
    samples: [
      `# mine\n${SSH_KEY}\n${SSH_KEY.replace(/.{40}/, '$&\n')}\n`,
      `---- BEGIN SSH2 PUBLIC KEY ----\r\nComment: "a\\\r\nb"\r\n${SSH_KEY.split(' ')[1]}\r\n---- END SSH2 PUBLIC KEY ----\r\n`,
    ],
    maxBytes: KEY_FILE_BYTES,
    run: (input) => assert.ok(parseSshKeys(Buffer.from(input).toString()).every(isSshPublicKey)),
  },
  'wpa-supplicant': profile(
    'country=DE\nnetwork={\n\tssid=P"a\\x41\\101"\n\tpsk="pass # word" # mine\n\tpriority=2\n}\nnetwork={\n\tssid=41e9\n\tkey_mgmt=NONE\n}\n',
    'network={\nssid="a"\neap=TTLS PEAP\nidentity="me"\npassword="pw"\nphase2="auth=PAP"\naltsubject_match="DNS:a.edu"\n}\nblob-base64-a={\nAAAA\n}\n',
  ),
  nmconnection: profile(
    '[connection]\ntype=wifi\n[wifi]\nssid=65;233;\n[wifi-security]\nkey-mgmt=sae\npsk=\\sa\\\\b\n[ipv4]\nmethod=manual\naddress1=10.0.0.5/24,10.0.0.1\ndns=9.9.9.9;\n',
    '[wifi]\nssid=a\n[wifi-security]\nkey-mgmt=wpa-eap\n[802-1x]\neap=peap;\nidentity=me\ndomain-match=a.edu\n',
  ),
  netplan: profile(
    'network:\n  wifis:\n    wlan0:\n      addresses: [10.0.0.5/24]\n      routes: [{ to: default, via: 10.0.0.1 }]\n      access-points:\n        a: { password: "00123456" }\n        b: {}\n',
    '// mine\n{"wifis": {"wlan0": {"auth": {"method": "ttls", "identity": "me"}, /* one */ "access-points": {"a": {}}}}}',
  ),
};
