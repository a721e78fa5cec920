import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { checkout, folder } from '../host/settings.ts';
import { bluetoothctl, script } from './bluez/scripts.ts';
import { heard, monitored, roundTrips, scans, startAgent, startVisitor } from './radio/probes.ts';

const SHORT_INTERVAL = /Min advertising interval: 152\.500 msec/;

describe.each([
  { device: 'bookworm', laptop: 'trixie' },
  { device: 'trixie', laptop: 'bookworm' },
])('device on $device', (images) => {
  describe('as packaged', () => {
    const { device, laptop } = useRig(images);
    const mainConf = () => device.output('cat /etc/bluetooth/main.conf');
    let original, visit, agent;

    beforeAll(async () => {
      original = await mainConf();
      visit = await startVisitor(laptop);
    });
    afterAll(() => device.run('dpkg --purge nuskit-agent'));

    if (images.device === 'trixie') {
      test('BlueZ 5.82 takes the interval from the advertisement, with no change to main.conf', async () => {
        expect(await monitored(device, async () => (await startAgent(device)).kill())).toMatch(SHORT_INTERVAL);
      });
    }

    test('it advertises every 152.5 ms', async () => {
      const build = [join(checkout, 'scripts/deb.js'), '--offline', '--out', join(folder('RIG_SCRATCH'), 'share')];
      const deb = basename(execFileSync('node', build, { encoding: 'utf8' }).trim());
      await device.output(['dpkg', '-i', `/share/${deb}`]);
      await device.restartBluetooth();
      const trace = await monitored(device, async () => {
        agent = await startAgent(device, [], ['/usr/bin/nuskit-agent']);
      });
      expect(trace).toMatch(SHORT_INTERVAL);
    });

    test('it asks for 15 to 30 ms and browses nothing, and the laptop scans once', async () => {
      for (const visited of ['first', 'second']) {
        const trace = await monitored(laptop, async () => expect(await visit('status', 'porch')).toBe(true));
        const { central, device } = roundTrips(trace);
        console.log(`${visited} visit: ${central.length} requests by the laptop, ${device.length} by the device`);
        if (visited === 'second') continue;
        expect.soft(trace).toMatch(/Connection Parameter Update Request.*\n +Min interval: 12\n +Max interval: 24/);
        expect.soft(device.filter((request) => request.startsWith('ATT'))).toEqual([]);
        expect.soft(central.length).toBeGreaterThan(0);
        expect.soft(scans(trace)).toBe(1);
      }
    });

    test('a dropped link costs one connection, and no scan', async () => {
      const trace = await monitored(laptop, async () => expect(await visit('drop', 'porch')).toBe(true));
      const afterwards = trace.slice(trace.indexOf('Disconnect Complete'));
      expect(afterwards.match(/LE (Enhanced )?Connection Complete/g)).toHaveLength(1);
      expect(scans(afterwards)).toBe(0);
    });

    test('removing the package leaves main.conf as it was', async () => {
      await agent.kill();
      await device.output('dpkg -r nuskit-agent');
      expect(await mainConf()).toBe(original);
    });
  });

  describe('where BlueZ would connect over Classic', () => {
    const { device, laptop } = useRig(images);
    let boards, visit;

    beforeAll(async () => {
      boards = device.start(await script(device, 'lab/rig/scenarios/serial/boards.js'));
      visit = await startVisitor(laptop);
    });

    async function become(name) {
      const from = boards.output.length;
      boards.write(`${name}\n`);
      await boards.waitFor(`serving ${name}\n`, { from });
    }

    async function expectClassicByDefault() {
      await heard(laptop, device.address);
      const trace = await monitored(laptop, () =>
        laptop.run(['timeout', '15', 'bluetoothctl', 'connect', device.address]),
      );
      expect.soft(trace).toMatch(/HCI Command: Create Connection/);
      await laptop.run(['bluetoothctl', 'disconnect', device.address]);
    }

    test('a device that advertises Classic support is reached', async () => {
      await become('twice dual');
      await expectClassicByDefault();
      expect(await visit('nus', device.address)).toBe('first 6\n');
    });

    test('a device with only a Classic bond is reached, and keeps the bond', async () => {
      // `Pair` would take LE for a device that advertises.
      await become('none');
      await laptop.run(['bluetoothctl', 'remove', device.address]);
      const shell = await bluetoothctl(device, '--agent', 'NoInputNoOutput');
      await shell.say('default-agent', 'successful');
      await device.output('hciconfig hci0 piscan');
      onTestFinished(() => device.run('hciconfig hci0 noscan'));
      const pairing = await bluetoothctl(laptop, '--agent', 'NoInputNoOutput');
      await pairing.say('scan bredr', device.address);
      await pairing.say('scan off', 'Discovery stopped');
      await pairing.say(`pair ${device.address}`, 'Pairing successful');
      await laptop.run(['bluetoothctl', 'disconnect', device.address]);
      // Secure Connections derives an LE key too, which an older controller would not.
      await Promise.all(
        [laptop, device].map(async (machine) => {
          await machine.killBluetooth('SIGTERM');
          await machine.output(
            "sed -i -E '/^\\[.*(LongTerm|Signature|Resolving)Key\\]/,/^$/d' /var/lib/bluetooth/*/*/info",
          );
          await machine.restartBluetooth();
        }),
      );
      await become('twice');
      await device.output('hciconfig hci0 pscan');
      const keys = () => laptop.output("grep -h '^\\[.*Key\\]' /var/lib/bluetooth/*/*/info");
      expect(await keys()).toBe('[LinkKey]');

      await expectClassicByDefault();
      expect(await visit('nus', device.address)).toBe('first 6\n');
      expect(await keys()).toBe('[LinkKey]');
    });
  });
});
