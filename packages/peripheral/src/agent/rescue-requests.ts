// The requests of `nuskit reboot` and `nuskit ssh`. The agent loads this file when the first of them arrives.
import type { Handlers } from '@nuskit/protocol';
import type { SystemBackend } from '../backends/system/backend.ts';
import type { Device } from './device.ts';
import { Rebooter, type RebooterParts } from './rebooter.ts';

export type RescueRequests = Pick<Handlers, 'boot' | 'reboot' | 'login'>;

export async function rescueRequests(
  parts: Omit<RebooterParts, 'power'> & { device: Device; system: SystemBackend },
): Promise<RescueRequests> {
  const { device, system } = parts;
  const power = await system.power();
  const rebooter = new Rebooter({ ...parts, power });
  return {
    async boot() {
      device.requirePermission('reboot');
      return { bootId: await power.bootId() };
    },
    async reboot({ bootId }, context) {
      device.requirePermission('reboot');
      await rebooter.reboot(bootId, context);
      return {};
    },
    async login({ user: named }) {
      device.requirePermission('tunnel');
      const logins = await system.logins();
      const { user, exists, hasKeys } = await logins.findAccount(named);
      // Only the name of an account is passed on to sshd.
      if (!exists) return { login: { user, sshd: (await logins.sshdState()).isRunning }, exists, hasKeys };
      return { ...(await logins.describe(user)), exists, hasKeys };
    },
  };
}
