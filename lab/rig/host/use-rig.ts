import { appendFile, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { isStock } from '../stock/images.ts';
import { Emulator, STOCK_BOOT_TIMEOUT_MS, type Image, type Init, type Role } from './emulator.ts';
import { Machine } from './machine.ts';
import { folder } from './settings.ts';
import { Wifi, type WifiDaemon } from './wifi.ts';

export interface RigOptions {
  /** `bookworm` by default. A stock image boots under systemd from the card that an earlier `beforeAll` prepared. */
  device?: Image;
  /** `trixie` by default. `false` leaves the laptop out, and Bluetooth with it. */
  laptop?: Image | false;
  /** What manages the device's wlan0. Without it, no Wi-Fi is set up. */
  wifi?: WifiDaemon;
  /** Makes a Wi-Fi scan several times shorter, by setting a country that has only the 2.4 GHz band. */
  quickScans?: boolean;
  /** How the device boots. A block under `systemd` gets a fresh disk, and can reboot. */
  init?: Init;
}

export interface Rig {
  device: Machine;
  laptop: Machine;
  wifi: Wifi;
  /** Gives both machines the Bluetooth that a block begins with. */
  resetBluetooth: () => Promise<void>;
  /** Shuts the device down and boots it from the same disk. Needs `init: 'systemd'`. `cause` replaces `systemctl reboot`. */
  reboot: (cause?: () => unknown) => Promise<void>;
  /** As `reboot`, with no warning: what was not synced to disk is lost. */
  cutPower: () => Promise<void>;
}

/** Kept from one block and file to the next, for as long as they ask for the same machines. */
const booted = new Map<Role, Emulator>();

function emulator(role: Role): Emulator {
  const found = booted.get(role);
  if (!found) throw new Error(`The ${role} is not running: use it inside a test or a hook.`);
  return found;
}

/** Provides the machines to the tests of the enclosing file or `describe` block. */
export function useRig(options: RigOptions = {}): Rig {
  const device = new Machine('device', () => emulator('device'));
  const laptop = new Machine('laptop', () => emulator('laptop'));
  const wifi = new Wifi(device);
  const { device: deviceImage = 'bookworm', laptop: laptopImage = 'trixie' } = options;
  const stock = isStock(deviceImage);
  const init = stock ? 'systemd' : (options.init ?? 'plain');
  // A stock image may have to be built first.
  const setUpTimeout = stock ? 2 * STOCK_BOOT_TIMEOUT_MS : undefined;
  const resetBluetooth = (): Promise<void> => freshBluetooth([device, laptop], init);

  beforeAll(async () => {
    await boot(deviceImage, laptopImage, init);
    // The device is left as it starts by itself. Its boot never ends while a wizard waits on the console.
    if (stock) return void (await freshBluetooth([laptop], init));
    if (init === 'systemd') await device.run('systemctl is-system-running --wait');
    await Promise.all([options.wifi && wifi.reset(options.wifi, options.quickScans), laptopImage && resetBluetooth()]);
  }, setUpTimeout);

  afterAll(async () => {
    await Promise.all([...booted.values()].map((machine) => machine.killProcesses()));
    await Promise.all([device, laptop].filter(({ role }) => booted.has(role)).map(keepDaemonLogs));
  });

  async function restart(trigger: () => unknown): Promise<void> {
    if (init !== 'systemd') throw new Error("Restarting the device needs init: 'systemd'.");
    const back = emulator('device').nextBoot();
    await Promise.all([trigger(), back]);
    if (stock) return;
    await device.run('systemctl is-system-running --wait');
    if (laptopImage) await device.output("until hciconfig hci0 2>&1 | grep -q 'UP RUNNING'; do sleep 1; done");
  }

  return {
    device,
    laptop,
    wifi,
    resetBluetooth,
    reboot: (cause = () => device.start('systemctl reboot')) => restart(cause),
    cutPower: () =>
      restart(() => {
        emulator('device').reset();
      }),
  };
}

async function boot(deviceImage: Image, laptopImage: Image | false, init: Init): Promise<void> {
  const device = booted.get('device');
  const laptop = booted.get('laptop');
  const reusable =
    device?.image === deviceImage &&
    device.init === 'plain' &&
    init === 'plain' &&
    (!laptop || !laptopImage || laptop.image === laptopImage);
  if (!reusable) {
    await Promise.all([device?.powerOff(), laptop?.powerOff()]);
    booted.clear();
    await rm(join(folder('RIG_SCRATCH'), 'share/air-ready'), { force: true });
  }

  const wanted = [new Emulator('device', deviceImage, init)];
  if (laptopImage) wanted.push(new Emulator('laptop', laptopImage, 'plain'));
  const boots: Promise<void>[] = [];
  for (const machine of wanted.filter(({ role }) => !booted.has(role))) {
    booted.set(machine.role, machine);
    boots.push((await machine.powerOn()).booted);
  }
  await Promise.all(boots);
}

/** New controllers, and a new `bluetoothd` with no pairings and no cached devices. */
async function freshBluetooth(machines: Machine[], init: Init): Promise<void> {
  const onBoth = (script: string): Promise<unknown> => Promise.all(machines.map((machine) => machine.output(script)));
  // The emulator keeps who began the last Classic pairing, and with what capability, and gets the next one wrong.
  if (init === 'plain') await onBoth('bluetooth-daemon stop && bluetooth-controller stop');
  await onBoth(`set -e
    [[ -d /run/systemd/system ]] || bluetooth-controller
    bluetooth-daemon stop
    rm -rf /var/lib/bluetooth/*
    rfkill unblock bluetooth
    bluetooth-daemon start`);
}

async function keepDaemonLogs(machine: Machine): Promise<void> {
  await machine.run(`{ tail -v -n +1 /tmp/*.log; [[ ! -d /run/systemd/system ]] || journalctl; } >/share/${machine.role}.log
    truncate -c -s 0 /tmp/*.log`);
  const logs = await readFile(join(folder('RIG_SCRATCH'), `share/${machine.role}.log`));
  await appendFile(join(folder('RIG_LOGS'), `${machine.role}-daemons.log`), logs);
}
