import { hostname } from 'node:os';
import type { SystemBackend } from '../backend.ts';
import { localName } from './avahi.ts';
import { countrySetting, restoreCountry, switchWifiOn } from './country.ts';
import { readHostFile, thisHost, type Host } from './host.ts';
import { hostnameSetting } from './hostname.ts';
import { authorizedKeys } from './ssh-keys.ts';
import { restoreClock, wallClock } from './time.ts';
import { timezoneSetting } from './timezone.ts';

const MODEL_FILES = ['sys/firmware/devicetree/base/model', 'sys/class/dmi/id/product_name'];

/** The real system: through systemd's services where it has them, and through their files where not. */
export async function linuxSystem({
  sshUser,
  host = thisHost,
}: { sshUser?: string; host?: Host } = {}): Promise<SystemBackend> {
  // If this fails, `status` shows the country that is in force.
  await restoreCountry(host).catch(() => undefined);
  await restoreClock(host).catch(() => undefined);
  return {
    async describe() {
      const models = await Promise.all(MODEL_FILES.map((path) => readHostFile(host, path)));
      const release = await readHostFile(host, 'etc/os-release');
      return {
        hostname: (await readHostFile(host, 'proc/sys/kernel/hostname'))?.trim() ?? hostname(),
        model: models.find(Boolean)?.replaceAll('\0', '').trim(),
        os: /^PRETTY_NAME=(["']?)(.*)\1$/m.exec(release ?? '')?.[2],
      };
    },
    localName: () => localName(host),
    hostname: hostnameSetting(host),
    timezone: timezoneSetting(host),
    country: countrySetting(host),
    switchWifiOn: () => switchWifiOn(host),
    sshKeys: authorizedKeys(host, sshUser),
    logins: async () => (await import('./logins.ts')).linuxLogins(host, sshUser),
    power: async () => (await import('./power.ts')).linuxPower(host),
    time: wallClock(host),
  };
}
