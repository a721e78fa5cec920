import {
  abortable,
  ESPRESSIF,
  invalidInput,
  isRecord,
  kindOf,
  messageOf,
  NUS,
  NuskitError,
  readOptions,
  type Link,
} from '@nuskit/protocol';
import { SESSION_OPTIONS } from '../device/session-options.ts';
import { connectOver, type SessionOptions } from '../device/connected-device.ts';
import type { Device } from '../device/device.ts';
import { openLink, type LinkDriver } from './open-link.ts';

interface Events {
  addEventListener(type: string, listener: () => void): void;
  removeEventListener(type: string, listener: () => void): void;
}

interface Characteristic extends Events {
  readonly value?: DataView;
  readonly properties: { readonly writeWithoutResponse: boolean };
  startNotifications(): Promise<unknown>;
  writeValueWithResponse(value: Uint8Array<ArrayBuffer>): Promise<void>;
  writeValueWithoutResponse(value: Uint8Array<ArrayBuffer>): Promise<void>;
}

/** The part of the browser's `BluetoothDevice` that nuskit uses. */
export interface ChosenDevice extends Events {
  readonly name?: string | null;
  readonly gatt?: {
    connect(): Promise<unknown>;
    disconnect(): void;
    getPrimaryService(uuid: string): Promise<{ getCharacteristic(uuid: string): Promise<Characteristic> }>;
  };
}

interface Bluetooth {
  getAvailability?(): Promise<boolean>;
  requestDevice(options: object): Promise<ChosenDevice>;
}

/** TypeScript's own DOM types have no Web Bluetooth. */
export function webBluetooth(): Bluetooth | undefined {
  return (globalThis as { navigator?: { bluetooth?: Bluetooth } }).navigator?.bluetooth;
}

/** The browser filters by the advertised name, which proves nothing. */
const namesAskedFor = new WeakMap<ChosenDevice, string | undefined>();

function isNamed(error: unknown, ...names: string[]): boolean {
  return error instanceof Error && names.includes(error.name);
}

/**
 * Opens the browser's list of nearby devices, or of those with this `name`. Call it from a click.
 * Fails with `cancelled`, `unsupported-platform`, `no-adapter` or `bluetooth-not-permitted`.
 */
export async function chooseDevice(options: { name?: string } = {}): Promise<ChosenDevice> {
  const { name } = readOptions('chooseDevice', options, { name: 'text' });
  const bluetooth = webBluetooth();
  if (!bluetooth) {
    const hint = 'Use Chrome or Edge, on a computer or on Android, and a page that is served over HTTPS.';
    throw new NuskitError('unsupported-platform', 'This browser has no Web Bluetooth.', hint);
  }
  try {
    // Not every browser can filter by manufacturer data, so a real ESP32 that is waiting for setup is listed too.
    const filters = [NUS.service, ESPRESSIF.service].map((uuid) => ({ services: [uuid], ...(name && { name }) }));
    const device = await bluetooth.requestDevice({ filters });
    namesAskedFor.set(device, name || undefined);
    return device;
  } catch (cause) {
    // Chrome gives one name to a closed list, a missing adapter and a forbidding policy.
    // Bluefy rejects with a bare number when its list is closed.
    const mayBeClosed = isNamed(cause, 'NotFoundError', 'AbortError') || /^\d+$/.test(messageOf(cause));
    if (!mayBeClosed || /disabled|denied|blocked/i.test(messageOf(cause))) {
      const hint = 'Allow Bluetooth for this site, and for the browser in the system settings. Then try again.';
      throw new NuskitError('bluetooth-not-permitted', 'The browser may not use Bluetooth.', hint, { cause });
    }
    if ((await bluetooth.getAvailability?.().catch(() => true)) === false) {
      const hint = 'Turn Bluetooth on, or use a phone or computer that has it.';
      throw new NuskitError('no-adapter', 'Bluetooth is not available here.', hint, { cause });
    }
    throw new NuskitError('cancelled', 'No device was chosen.', 'Choose one from the list.', { cause });
  }
}

/**
 * Connects to a device from `chooseDevice`, which must prove the name that it was chosen by, if any. A lost link is made
 * again without asking the user.
 */
export async function connectChosen(device: ChosenDevice, options: SessionOptions): Promise<Device> {
  if (!isRecord(device)) {
    throw invalidInput(`The device to connect to is ${kindOf(device)}.`, 'Pass what "await chooseDevice()" gives.');
  }
  const session = { expectedName: namesAskedFor.get(device), ...readOptions('connect', options, SESSION_OPTIONS) };
  return connectOver((signal) => connectWebBluetooth(device, signal), session);
}

export async function connectWebBluetooth(device: ChosenDevice, signal?: AbortSignal): Promise<Link> {
  const { gatt } = device;
  if (!gatt) throw noService();
  let rx: Characteristic | undefined;
  let stopListening: (() => void) | undefined;
  const driver: LinkDriver = {
    name: device.name ?? undefined,
    async connect({ received, disconnected, signal: deadline }) {
      const step = <Result>(work: Promise<Result>): Promise<Result> =>
        abortable(work, deadline).catch((error: unknown) => {
          throw isNamed(error, 'NotFoundError') ? noService() : error;
        });
      await step(gatt.connect());
      // A disconnection voids these objects, so they are fetched afresh each time.
      const service = await step(gatt.getPrimaryService(NUS.service));
      rx = await step(service.getCharacteristic(NUS.rx));
      const tx = await step(service.getCharacteristic(NUS.tx));
      await step(tx.startNotifications());
      const onValue = (): void => tx.value && received(tx.value);
      tx.addEventListener('characteristicvaluechanged', onValue);
      device.addEventListener('gattserverdisconnected', disconnected);
      stopListening = () => {
        tx.removeEventListener('characteristicvaluechanged', onValue);
        device.removeEventListener('gattserverdisconnected', disconnected);
      };
    },
    write: async (bytes) =>
      rx?.properties.writeWithoutResponse ? rx.writeValueWithoutResponse(bytes) : rx?.writeValueWithResponse(bytes),
    disconnect() {
      stopListening?.();
      // This also cancels a `connect` that is still pending.
      gatt.disconnect();
    },
  };
  return openLink(driver, signal);
}

function noService(): NuskitError {
  const hint = 'Check that it is the right device, and that nuskit-agent is running on it.';
  return new NuskitError('service-not-found', 'The device does not offer setup over Bluetooth.', hint);
}
