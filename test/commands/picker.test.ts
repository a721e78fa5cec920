import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it, expect } from 'vitest';
import { toHex, utf8 } from '@nuskit/protocol';
import { ROOT, scratch, startSimulatedAgent } from '../support/commands.ts';
import { inTerminal, noTmux } from '../support/terminal.ts';
import { CODE, HOME } from '../support/world.ts';

const { password } = HOME;
const CAMPUS = { ssid: 'Campus', security: 'enterprise', identity: 'me', password };
const fixture = (name) => join(ROOT, 'packages/client/test/fixtures/credentials', name);

/** `laptopIsOn` is what a stand-in for nmcli reports. */
async function provision(networks, { args = [], laptopIsOn } = {}) {
  const { url } = await startSimulatedAgent({ networks });
  const listed = laptopIsOn ? `no:41\nyes:${toHex(utf8(laptopIsOn)).toUpperCase()}` : '';
  const programs = scratch({ nmcli: `#!/bin/sh\necho '${listed}'\n`, iwgetid: '#!/bin/sh\n' });
  for (const name of ['nmcli', 'iwgetid']) chmodSync(join(programs, name), 0o755);
  const terminal = inTerminal(['provision', url, ...args], {
    NUSKIT_CODE: CODE,
    PATH: `${programs}:${process.env.PATH}`,
  });
  return {
    ...terminal,
    /** Waits until the open question has these words, and answers with a text or with keys. */
    async answer(words, reply) {
      await terminal.shows(new RegExp(`◆ .*${words}`));
      if (Array.isArray(reply)) terminal.press(...reply);
      else terminal.type(reply);
    },
  };
}

describe.skipIf(noTmux || process.platform !== 'linux')("provision's questions", () => {
  it("propose the laptop's network, not its open twin, and tick a rollback that worked", async () => {
    const networks = [{ ssid: 'Strong', signal: -30 }, { ssid: HOME.ssid, signal: -40 }, HOME];
    const terminal = await provision(networks, { laptopIsOn: HOME.ssid });
    await terminal.shows(/● Home Net .*wpa2 .*this computer is on it/);
    terminal.press('Enter');
    await terminal.answer('Password', 'not the one');
    await terminal.shows(/✗ +Authenticating\n✓ .*\n.*rejected the password/);
    await terminal.answer('Password', password);
    await terminal.shows(/on "Home Net"[^]*exit 0/);
  });

  it('filter a long list, and offer it again after a network that did not work', async () => {
    const flats = Array.from({ length: 40 }, (_, at) => ({ ssid: `Flat ${at + 1}`, dhcp: at !== 36 }));
    const terminal = await provision(flats);
    for (const typed of ['t 37', 'T 29']) {
      await terminal.answer('Which network', ['-l', typed]);
      await terminal.shows(new RegExp(`● Flat ${typed.slice(2)}.*\n.*hidden network`));
      terminal.press('Enter');
      if (typed === 't 37') await terminal.answer('static address', '');
    }
    await terminal.shows(/on "Flat 29"[^]*exit 0/);
  });

  it('ask for a static address where the network hands out none', async () => {
    const terminal = await provision([{ ssid: 'Plant', dhcp: false, gateway: '10.1.0.1' }]);
    await terminal.answer('Which network', ['Enter']);
    await terminal.answer('static address', '10.1.0.9 255.255.0.0');
    await terminal.answer('gateway', '10.1.0.1');
    await terminal.answer('DNS', '');
    await terminal.shows(/on "Plant"[^]*10\.1\.0\.9[^]*exit 0/);
    expect(terminal.screen()).not.toContain('Warning');
  });

  it('lead past WEP to a hidden network, and say that the device does not see the laptop’s', async () => {
    const networks = [
      { ssid: 'Old', security: 'wep' },
      { ...HOME, hidden: true },
    ];
    const terminal = await provision(networks, { laptopIsOn: HOME.ssid });
    await terminal.answer('Which network', ['Enter']);
    await terminal.shows(/does not see "Home Net"[^]*does not join WEP/);
    await terminal.answer('Which network', ['Down', 'Enter']);
    await terminal.answer('Its name', HOME.ssid);
    await terminal.answer('sign in', ['Enter']);
    await terminal.answer('Password', password);
    await terminal.shows(/on "Home Net"[^]*exit 0/);
  });

  it('ask for the details of 802.1X, and do not join an unchecked server by default', async () => {
    const cut = join(scratch({ 'c a.pem': readFileSync(fixture('root.pem')).subarray(0, 99) }), 'c a.pem');
    const terminal = await provision([CAMPUS]);
    await terminal.answer('Which network', ['Enter']);
    await terminal.answer('Which method', ['Enter']);
    await terminal.answer('user name', 'me');
    await terminal.answer('CA certificate', '');
    await terminal.answer('domain', '');
    await terminal.answer('Join anyway', ['Enter']);
    await terminal.answer('CA certificate', `'${cut}' `);
    await terminal.shows(/is incomplete/);
    terminal.press('C-u');
    terminal.type(fixture('chain.p7b'));
    await terminal.answer('domain', 'radius.example.com');
    await terminal.answer('Password', password);
    await terminal.shows(/on "Campus"[^]*exit 0/);
    expect(terminal.screen()).not.toMatch(/Warning|correct horse/);
  });

  it('take a PKCS#12 bundle, ask again after its wrong password, and keep the CA of the options', async () => {
    const args = ['--ssid', 'Campus', '--ca-certificate', fixture('root.pem')];
    const terminal = await provision([{ ...CAMPUS, password: undefined }], { args });
    await terminal.answer('Which method', ['Up', 'Enter']);
    await terminal.answer('user name', 'me');
    for (const typed of ['hunter2', 'changeit']) {
      await terminal.answer('bundle', fixture('java.p12'));
      await terminal.answer('password of that file', typed);
      await terminal.shows(/does not open/);
    }
    await terminal.shows(/on "Campus"[^]*exit 0/);
    expect(terminal.screen()).not.toMatch(/hunter2|changeit/);
  });

  it.each(['C-d', 'Escape'])('end on %s', async (key) => {
    const terminal = await provision([HOME]);
    await terminal.answer('Which network', [key]);
    await terminal.shows(/Cancelled[^]*exit 130/);
  });

  it.each([[[]], [['pole-7']]])('do not start with the code while Bluetooth is unusable, given %j', async (device) => {
    const terminal = inTerminal(['provision', ...device]);
    await terminal.shows(/no-bus[^]*exit 3/);
    expect(terminal.screen()).not.toContain('Setup code');
  });
});
