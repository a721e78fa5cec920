import { describe, expect, it } from 'vitest';
import { nuskit, scratch, start, startSimulatedAgent } from '../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';
import { inTerminal, noTmux } from '../support/terminal.ts';
import { CODE, HOME } from '../support/world.ts';

const networks = [
  { ...HOME, signal: -70 },
  { ssid: 'Café', signal: -40 },
];

describe.skipIf(noTmux)('nuskit provision in a terminal', () => {
  it('asks for the code, the network and the password, hides secrets, and lets a wrong password be corrected', async () => {
    const agent = await startSimulatedAgent({ networks });
    const terminal = inTerminal(['provision', agent.url]);
    await terminal.shows(/◆ +Setup code/);
    terminal.type(CODE.toLowerCase());
    await terminal.shows(/Café +▂▄▆█ -40 dBm[^]*Home Net +▂▄··/);
    terminal.press('Down', 'Enter');
    await terminal.shows(/◆ +Password of "Home Net"/);
    terminal.type('not the one');
    await terminal.shows(/rejected the password[^]*◆ +Password/);
    terminal.type(HOME.password);
    await terminal.shows(/✓ +Saving[^]*192\.0\.2\.10[^]*exit 0/);
    expect(terminal.screen()).not.toMatch(/7k3m|not the one|correct horse/i);
    expect(agent.seen.stderr.match(/session with .* started/g)).toHaveLength(1);
  });

  it('asks for no password on an open network', async () => {
    const { url } = await startSimulatedAgent({ networks });
    await inTerminal(['provision', url, '--ssid', 'Café'], { NUSKIT_CODE: CODE }).shows(/is set up[^]*exit 0/);
  });

  it('disconnects on Ctrl-C at a prompt', async () => {
    const agent = await startSimulatedAgent({ networks });
    const terminal = inTerminal(['provision', agent.url], { NUSKIT_CODE: CODE });
    await terminal.shows(/Scan again/);
    terminal.press('C-c');
    await terminal.shows(/exit 130/);
    await agent.waitFor(/session with \S+ ended\n/);
  });
});

describe.skipIf(noTmux || noDbusDaemon)('with two devices in range', () => {
  const radio = useFakeBluez({ adapters: 3 });

  it('a terminal gets a picker, and a script is told to name one', async () => {
    const env = { ...radio.bluez.env, NUSKIT_CODE: CODE };
    const cwd = scratch({ 'networks.json': JSON.stringify(networks) });
    radio.bluez.adapters[2].rssi = -80;
    for (const [name, adapter] of Object.entries({ porch: 'hci1', shed: 'hci2' })) {
      const flags = ['--simulate', 'networks.json', '--state-dir', name, '--name', name, '--adapter', adapter];
      await start('nuskit-agent', ['run', ...flags], { env, cwd }).waitFor(/^ready/m);
    }
    const scripted = nuskit(['provision', '--ssid', 'Café'], { env });
    expect(await scripted).toMatchObject({ status: 2, stderr: expect.stringContaining('in range: porch, shed') });

    const terminal = inTerminal(['provision', '--ssid', 'Café'], env);
    await terminal.shows(/Which device\?[^]*porch[^]*shed/);
    terminal.press('Down', 'Enter');
    await terminal.shows(/shed is set up[^]*exit 0/);
  });
});
