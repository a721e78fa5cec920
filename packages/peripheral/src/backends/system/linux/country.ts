import { open, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { osFilePath, osPrefixes, possibleValues, readPiConfig } from '@nuskit/command/pi-config';
import { NuskitError } from '@nuskit/protocol';
import { removeDurably } from '../../../host/durable-file.ts';
import type { SystemValue } from '../backend.ts';
import { failedTo, readHostFile, writeHostFile, type Host } from './host.ts';

const OPTION_FILE = 'etc/modprobe.d/nuskit-country.conf';
const PI_BOOT_FOLDERS = ['boot/firmware', 'boot'];

/** The files that config.txt has the firmware read. From 25.10, Ubuntu ignores the cmdline.txt that Imager writes. */
async function piCommandLines(host: Host): Promise<string[]> {
  const paths: string[] = [];
  for (const folder of PI_BOOT_FOLDERS) {
    const settings = await readPiConfig((path) => readHostFile(host, join(folder, path)));
    const names = possibleValues(settings, 'cmdline', 'cmdline.txt');
    for (const prefix of await osPrefixes(join(host.root, folder), settings)) {
      paths.push(...names.map((name) => join(folder, osFilePath(prefix, name))));
    }
  }
  return paths;
}

async function countryIn(host: Host, path: string): Promise<string | undefined> {
  return /ieee80211_regdom=(\w\w)/.exec((await readHostFile(host, path)) ?? '')?.[1];
}

/** Raspberry Pi Imager and raspi-config keep the country on the kernel's command line, where it beats a module option. */
async function piCountry(host: Host): Promise<string | undefined> {
  return (await Promise.all((await piCommandLines(host)).map((path) => countryIn(host, path)))).find(Boolean);
}

/** A module option does nothing where cfg80211 is built in or loads from the initramfs, so the agent repeats it. */
export async function restoreCountry(host: Host): Promise<void> {
  const country = (await piCountry(host)) ?? (await countryIn(host, OPTION_FILE));
  if (country !== undefined) await host.run('iw', 'reg', 'set', country);
}

/** Writes over the two letters in place. FAT cannot replace a file atomically, and without this one a Pi does not boot. */
async function replaceInCommandLine(path: string, country: string): Promise<void> {
  const text = await readFile(path, 'latin1').catch(() => '');
  for (const { index } of text.matchAll(/(?<=ieee80211_regdom=)\w\w/g)) {
    const file = await open(path, 'r+');
    try {
      await file.write(country, index, 'latin1');
      await file.sync();
    } finally {
      await file.close();
    }
  }
}

/** Raspberry Pi OS keeps Wi-Fi off until it has a country, both in rfkill and in NetworkManager. */
export async function switchWifiOn(host: Host): Promise<void> {
  const ignore = (): undefined => undefined;
  await host.run('rfkill', 'unblock', 'wifi').catch(ignore);
  await host.run('nmcli', 'radio', 'wifi', 'on').catch(ignore);
  // systemd restores these at boot, and saves them only some seconds after a change.
  const saved = join(host.root, 'var/lib/systemd/rfkill');
  for (const name of await readdir(saved).catch(() => [])) {
    if (/(^|:)wlan$/.test(name)) await writeFile(join(saved, name), '0\n').catch(ignore);
  }
  await host.run('sync').catch(ignore);
}

export function countrySetting(host: Host): SystemValue {
  async function set(country: string): Promise<void> {
    if ((await piCountry(host)) !== undefined) {
      for (const file of await piCommandLines(host)) await replaceInCommandLine(join(host.root, file), country || '00');
    } else if (country === '') {
      await removeDurably(join(host.root, OPTION_FILE));
    } else {
      await writeHostFile(host, OPTION_FILE, `options cfg80211 ieee80211_regdom=${country}\n`);
    }
    await host.run('iw', 'reg', 'set', country || '00');
    if (country !== '') await switchWifiOn(host);
  }

  return {
    async get() {
      const saved = (await piCountry(host)) ?? (await countryIn(host, OPTION_FILE));
      const atBoot = (await readHostFile(host, 'sys/module/cfg80211/parameters/ieee80211_regdom'))?.trim();
      return (saved ?? atBoot ?? '').replace('00', '');
    },
    set: (country) => set(country).catch(failedTo('set its Wi-Fi country')),
    async check(country) {
      await host.run('iw', '--version').catch(() => {
        const message = 'The device has no `iw`, which sets the Wi-Fi country.';
        throw new NuskitError('backend-missing', message, 'Add the package iw to its image, or leave the country out.');
      });
      return country;
    },
  };
}
