import { describe, expect, it } from 'vitest';
import { LINE, serveBoard, TERMINAL_CASES } from '../support/boards.ts';
import { nuskit, start } from '../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';

describe.skipIf(noDbusDaemon)('boards, on the fake BlueZ', () => {
  const radio = useFakeBluez();
  const serve = async (name) => serveBoard(await radio.open('hci1'), name);
  const run = (args, env?) => nuskit(args, { env: { ...radio.bluez.env, ...env } });

  async function converse(name, flags, stdin) {
    await serve(name);
    const term = start('nuskit', ['term', name, '--wait', '600', ...flags], { env: radio.bluez.env, stdin });
    await term.waitFor(/^\w+ \d+\n/);
    return term.seen;
  }

  it.each(TERMINAL_CASES)('nuskit term talks to %s', async (name, flags, answer) => {
    expect((await converse(name, flags, LINE)).stdout).toBe(answer);
  });

  it('takes the first of two services, and says that there is another', async () => {
    const said = { stdout: 'first 3\n', stderr: expect.stringMatching(/2 times.*--instance 2/) };
    expect(await converse('twice', [], 'hi\n')).toEqual(said);
    expect(await run(['term', 'twice', '--instance', '3'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no instance 3[^]*1 to 2/),
    });
  });

  it('nuskit gatt chooses between two services too', async () => {
    await serve('twice');
    const rx = '6e400002-b5a3-f393-e0a9-e50e24dcca9e';
    const watch = start('nuskit', ['gatt', 'watch', 'twice', rx.replace('2', '3'), '--instance=2', '--count=1'], {
      env: radio.bluez.env,
    });
    await watch.waitFor(/Watching/);
    await run(['gatt', 'write', radio.bluez.adapters[1].address, rx, '--hex', '0a', '--instance=2']);
    expect((await watch.exited).stdout).toContain('second 1');
  });

  it('refuses half a byte', async () => {
    expect(await run(['term', 'small', '--write-size', '1.5'])).toMatchObject({ status: 2 });
  });

  it('nuskit provision --improv sets up a board that joins no writes', async () => {
    await serve('improv');
    const args = ['provision', 'improv', '--improv', '--ssid', 'A network with a long name'];
    expect(await run(args, { NUSKIT_WIFI_PASSWORD: 'correct horse' })).toMatchObject({ status: 0 });
  });
});
