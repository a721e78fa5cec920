// What people type and save.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseWifiQr } from '@nuskit/client/portable';
import { formatLabelLink, parseLabelLink } from '@nuskit/protocol';
import { readFleet } from '../../packages/client/src/fleet/file/read-fleet.ts';
import { readProfile } from '../../packages/client/src/input/profile.ts';
import { readConfiguration } from '../../packages/peripheral/src/runtime/configuration.ts';
import { parseLabelFile } from '../../packages/command/src/files/label-file.ts';
import { CODE, SSH_KEY } from '../../test/support/world.ts';

const DOCUMENT_BYTES = 256 * 1024;
const STEPS = 'steps:\n  - { method: claim, input: { a: [1, true, { env: KEY }] } }\n  - { method: b, when: saved }\n';
const text = (bytes) => Buffer.from(bytes).toString();

function fromDisk(read) {
  return (input, _next, folder) => {
    writeFileSync(join(folder, 'input.yaml'), input);
    return read(join(folder, 'input.yaml'));
  };
}

export const FILE_TARGETS = {
  'wifi-qr': {
    samples: ['WIFI:T:WPA;S:Home\\;Net;P:"00123456";H:true;R:1;;', 'WIFI:T:WPA2-EAP;S:%41;E:PEAP;PH2:GTC;I:me;P:pw;;'],
    maxBytes: 8192,
    run: (input) => assert.ok(parseWifiQr(text(input)).network.ssid),
  },
  'label-link': {
    samples: [`nuskit:#name=pole%207&code=${CODE}`, `https://example.com/setup/#CODE=${CODE}&name=x`],
    maxBytes: 131_072,
    run(input) {
      const label = parseLabelLink(text(input));
      assert.deepEqual(parseLabelLink(formatLabelLink(label)), label);
    },
  },
  'label-file': {
    samples: [
      `# label\r\nversion: 1\r\nname: "pole 7"\r\ncode = ‘${CODE}’ # mine`,
      CODE,
      `name: shed, code: ${CODE}`,
      `pole-7 ${CODE}\ncode ${CODE}`,
    ],
    maxBytes: 16_384,
    run: (input) => parseLabelFile(input, 'nuskit.txt'),
  },
  profile: {
    samples: [
      `wifi:\n  ssid: Site\n  password: { env: KEY }\n  ipv4: { address: 10.0.0.2/24, dns: [10.0.0.1] }\nsetClock: yes\n`,
      `standby:\n  - { ssidHex: 41e9, password: '00123456' }\nsshKeys:\n  - ${SSH_KEY}\ntimezone: Europe/Berlin\n`,
      '{"ssid": "Campus", "hostname": "a", "country": "DE", "enterprise": {"identity": "me", "domain": "example.com"}}',
      `files:\n  - { name: a/b, from: input.yaml }\n  - { name: c, content: { env: KEY } }\n${STEPS}`,
    ],
    maxBytes: DOCUMENT_BYTES,
    run: fromDisk((path) => readProfile(path, { env: { KEY: 'correct horse' }, onWarning() {} })),
  },
  'fleet-profile': {
    samples: [
      `files: { name: { column: Serial }, from: { column: config file } }\n${STEPS.replace('env: KEY', 'column: Serial')}`,
    ],
    maxBytes: DOCUMENT_BYTES,
    run: fromDisk((profile) => {
      const fleet = join(dirname(profile), 'fleet.csv');
      writeFileSync(fleet, `device,code,Serial,config file\nporch,${CODE},0012,input.yaml\n`);
      return readFleet(fleet, { profile });
    }),
  },
  configuration: {
    samples: [
      `name: pole\ncode: ${CODE}\navailable: offline\nlisten: [udp://127.0.0.1:7000?mtu=23]\nallow: { time: no }\ntunnel: { ports: [22, 80] }\n`,
      'methods:\n  claim:\n    run: [/bin/true, -x]\n    timeoutSeconds: 60\n    undo: /bin/true\n    secret: true\nfiles: { folders: [a], maxBytes: 10 }\n',
    ],
    maxBytes: DOCUMENT_BYTES,
    run: fromDisk(readConfiguration),
  },
};
