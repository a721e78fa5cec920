import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Bus } from '@nuskit/dbus';
import type { Log } from '../../host/log.ts';
import { hasSystemd } from '../../host/system-tool.ts';
import type { NetworkBackend } from './backend.ts';
import type { FileDaemon } from './file-daemons/daemon.ts';
import { DaemonBackend } from './linux/daemon-backend.ts';
import type { Driver, Surroundings } from './linux/driver.ts';
import { LIMITS, type Limits } from './linux/limits.ts';
import { linuxKernel, type Kernel } from './linux/kernel.ts';
import { SUPPLICANT } from './linux/supplicant-interface.ts';
import { CONNMAN, IWD, SystemBus } from './linux/system-bus.ts';
import { NETWORK_MANAGER } from './network-manager/api.ts';

export interface NetworkBackendOptions {
  /** The agent's private folder. The certificates of 802.1X networks are kept in it. */
  stateDir: string;
  /** Such as `wlan0`. Default: the first Wi-Fi interface that a daemon manages. */
  interfaceName?: string;
  /** Whether to put the device back on a saved network when the daemon has given up. For the running agent alone. */
  keepJoined?: boolean;
  log?: Log;
  /** Default: the system bus. */
  busAddress?: string;
  /** For tests. */
  kernel?: Kernel;
  /** For tests. */
  limits?: Partial<Limits>;
}

/**
 * The backend for this machine's own Wi-Fi. It looks for a daemon at every call, so it can be made before any of them,
 * or the bus, has started. It loads the driver of a daemon only once that daemon is there.
 */
export function chooseNetworkBackend(options: NetworkBackendOptions): NetworkBackend {
  const { interfaceName, keepJoined = false, log = () => undefined, busAddress, kernel = linuxKernel } = options;
  const stateDir = resolve(options.stateDir);
  const limits = { ...LIMITS, ...options.limits };
  const surroundings: Surroundings = { kernel, limits, log, stateDir };

  async function overFiles(daemon: FileDaemon | undefined): Promise<Driver | undefined> {
    return daemon && new (await import('./file-daemons/driver.ts')).FileDriver(daemon, surroundings);
  }

  /** From the top of a stack down, since ConnMan runs over iwd or wpa_supplicant. */
  async function findOther(bus: Bus): Promise<Driver | undefined> {
    if (await bus.ownerNow(CONNMAN)) {
      return overFiles(
        await (await import('./file-daemons/connman.ts')).ConnMan.find(bus, interfaceName, surroundings),
      );
    }
    if (await bus.ownerNow(IWD)) {
      const iwd = await (await import('./file-daemons/iwd.ts')).Iwd.find(bus, interfaceName, surroundings);
      if (iwd) return overFiles(iwd);
    }
    if (await bus.ownerNow(SUPPLICANT)) {
      const { SupplicantDriver } = await import('./wpa-supplicant/driver.ts');
      const supplicant = await SupplicantDriver.find(bus, interfaceName, surroundings);
      if (supplicant) return supplicant;
    }
    if (!existsSync('/usr/sbin/netplan') || !hasSystemd()) return undefined;
    return overFiles(await (await import('./file-daemons/netplan.ts')).Netplan.find(interfaceName, surroundings));
  }

  async function findDriver(bus: Bus): Promise<Driver | undefined> {
    if (!(await bus.ownerNow(NETWORK_MANAGER))) return findOther(bus);
    const { NetworkManagerDriver } = await import('./network-manager/driver.ts');
    const manager = await NetworkManagerDriver.find(bus, interfaceName, surroundings);
    if (!manager || (await manager.managesWifi())) return manager;
    // Some images keep NetworkManager for Ethernet or a modem alone.
    return (await findOther(bus).catch(() => undefined)) ?? manager;
  }

  return new DaemonBackend(new SystemBus(busAddress), { findDriver, interfaceName, keepJoined }, surroundings);
}
