import { expect, it } from 'vitest';
import { badCombinations } from '../src/diagnosis/combinations.ts';

const sound = { role: 'peripheral', bluez: 582, kernel: '6.12.47', mainConf: 'ReverseServiceDiscovery = false\n' };

it.each([
  [{}, []],
  [{ bluez: 550 }, ['warning bluez-version']],
  [{ bluez: 555, role: 'central' }, ['warning bluez-version']],
  [{ kernel: '6.12.93+rpt-rpi-v8' }, ['problem kernel']],
  [{ kernel: '6.18.34-amd64' }, ['warning kernel']],
  [{ kernel: '6.12.93+rpt-rpi-v8', bluez: 587 }, []],
  [{ kernel: '6.12.93+rpt-rpi-v8', role: 'central' }, []],
  [{ bluez: 566, mainConf: '#Channels = 1' }, ['warning att-channels', 'warning reverse-discovery']],
  [{ bluez: 566, role: 'central', mainConf: '[GATT]\nChannels=1' }, []],
  [{ role: 'central', mainConf: 'ControllerMode = bredr' }, ['problem controller-mode']],
])('judges %j', (stack, expected) => {
  expect(badCombinations({ ...sound, ...stack }).map(({ status, check }) => `${status} ${check}`)).toEqual(expected);
});
