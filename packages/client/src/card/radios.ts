// Settings on a card that take the board's Bluetooth or Wi-Fi away. They only warn, since a USB adapter may stand in.
import type { PiSetting } from '@nuskit/command/pi-config';
import { printable, type Warning } from '@nuskit/protocol';
import { wordsOf } from './command-line.ts';

const RADIOS = [
  {
    code: 'bluetooth-disabled',
    radio: 'Bluetooth',
    overlay: /^(pi3-)?disable-bt\b/,
    drivers: /[=,](bluetooth|hci[_-]?uart|btbcm)(\.service)?(,|$)/,
  },
  {
    code: 'wifi-disabled',
    radio: 'Wi-Fi',
    overlay: /^(pi3-)?disable-wifi\b/,
    drivers: /[=,](brcmfmac|brcmutil|cfg80211|wpa_supplicant)(\.service)?(,|$)/,
  },
];

function findOverlay(settings: readonly PiSetting[], pattern: RegExp): PiSetting | undefined {
  const found = settings.filter(({ name, value }) => name === 'dtoverlay' && pattern.test(value.toLowerCase()));
  return found.find(({ filter }) => filter === undefined) ?? found[0];
}

function switchedOff(settings: readonly PiSetting[], words: readonly string[]): Warning[] {
  const blocklists = words.filter((word) => /^(module_blacklist|modprobe\.blacklist|systemd\.mask)=/.test(word));
  return RADIOS.flatMap(({ code, radio, overlay, drivers }) => {
    const [setting, word] = [findOverlay(settings, overlay), blocklists.find((list) => drivers.test(list))];
    if (word !== undefined) {
      const message = `cmdline.txt switches the board's ${radio} off, with ${printable(word)}.`;
      return { code, message, hint: 'Remove that word.' };
    }
    if (!setting) return [];
    const where = setting.filter === undefined ? '' : ` under ${setting.filter}`;
    const message = printable(`${setting.file} switches the board's ${radio} off, with ${setting.value}${where}.`);
    return { code, message, hint: `Remove that line, or plug in a USB ${radio} adapter.` };
  });
}

/** Before the Pi 5, Bluetooth is on ttyAMA0, unless an overlay moves it to ttyS0 or switches it off. */
function consoleOnBluetoothPort(settings: readonly PiSetting[], words: readonly string[]): Warning[] {
  const [moved, off] = [findOverlay(settings, /^(pi3-)?miniuart-bt\b/), findOverlay(settings, /^(pi3-)?disable-bt\b/)];
  if (off && off.filter === undefined) return [];
  const ports = ['serial1', ...(moved ? ['ttyS0'] : []), ...(moved && moved.filter === undefined ? [] : ['ttyAMA0'])];
  const port = ports.find((name) => words.some((word) => word.split(',')[0] === `console=${name}`));
  if (port === undefined) return [];
  const message = `cmdline.txt has console=${port}, which takes Bluetooth's serial port on boards before the Pi 5.`;
  return [{ code: 'console-on-bluetooth', message, hint: `Write serial0 in the place of ${port}.` }];
}

export function radioWarnings(settings: readonly PiSetting[], commandLine: string): Warning[] {
  const words = wordsOf(commandLine).map(({ text }) => text);
  return [...switchedOff(settings, words), ...consoleOnBluetoothPort(settings, words)];
}
