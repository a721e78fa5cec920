import { describe, expect, it } from 'vitest';
import { startSimulatedAgent } from './support/commands.ts';
import { inTerminal, noTmux } from './support/terminal.ts';
import { CODE, HOME } from './support/world.ts';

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
