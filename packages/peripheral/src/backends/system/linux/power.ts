import { NuskitError } from '@nuskit/protocol';
import type { Power } from '../backend.ts';
import { failedTo, hostHas, readHostFile, type Host } from './host.ts';

export function linuxPower(host: Host): Power {
  return {
    async bootId() {
      const id = await readHostFile(host, 'proc/sys/kernel/random/boot_id');
      if (id) return id.trim();
      const message = 'The device cannot tell one boot from the next, so it does not restart.';
      throw new NuskitError('backend-failed', message, 'Let the agent read /proc/sys/kernel/random/boot_id.');
    },
    checkReboot() {
      if (process.geteuid?.() === 0) return;
      throw new NuskitError('not-permitted', 'The agent may not restart the device.', 'Run the agent as root.');
    },
    async reboot() {
      const command = hostHas(host, 'run/systemd/system') ? ['systemctl', 'reboot'] : ['reboot'];
      await host.runTool(...command).catch(failedTo('restart'));
    },
  };
}
