import { beforeAll, expect, test } from 'vitest';
import { LINE, TERMINAL_CASES } from '../../../test/support/boards.ts';
import { useRig } from '../host/index.ts';
import { script } from './bluez/scripts.ts';

const { device, laptop } = useRig();
let boards;

beforeAll(async () => {
  boards = device.start(await script(device, 'lab/rig/scenarios/serial/boards.js'));
});

async function become(name) {
  boards.write(`${name}\n`);
  await boards.waitFor(`serving ${name}\n`);
}

test.each(TERMINAL_CASES)('nuskit term talks to the board %s', async (name, flags, answer) => {
  await become(name);
  const result = await laptop.run(['nuskit', 'term', device.address, '--wait', '3', ...flags], { stdin: LINE });
  expect(result).toMatchObject({ status: 0, stdout: answer });
});

test('nuskit provision --improv sets up a board that joins no writes', async () => {
  await become('improv');
  const command = ['nuskit', 'provision', device.address, '--improv', '--ssid', 'A network with a long name'];
  expect(await laptop.run(command, { env: { NUSKIT_WIFI_PASSWORD: 'correct horse' } })).toMatchObject({ status: 0 });
});
