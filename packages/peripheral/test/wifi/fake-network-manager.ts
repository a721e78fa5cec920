// Just enough of NetworkManager to play faults that the rig cannot. Tests replace the `on…` functions.
import { DBusError, variant } from '@nuskit/dbus';
import { utf8 } from '@nuskit/protocol';

export const NM = 'org.freedesktop.NetworkManager';
const ROOT = '/org/freedesktop/NetworkManager';
const DEVICE = `${ROOT}/Devices/1`;
const ACTIVE = `${ROOT}/ActiveConnection/1`;

export function fakeNetworkManager(bus, profileFile: string) {
  const accessPoints: string[] = [];
  const profiles = new Map<string, { settings; unsaved: boolean }>();
  let profileCount = 0;
  let deviceState = 30;
  let managerState = 20;
  let activeUuid = '';

  const fake = {
    profiles,
    activations: 0,
    onScan: (_probes?: Uint8Array[]) => fake.finishScan(),
    onActivate: (_settings?) => fake.play([40], [50], [70], [100]),
    onAdd: (): void => undefined,

    finishScan: () => bus.objects.emitChanged(DEVICE, `${NM}.Device.Wireless`, { LastScan: variant('x', 100_000) }),

    /** Takes the device through states, each with its reason. */
    play(...states: number[][]) {
      for (const [state, reason = 0] of states) {
        bus.objects.emit(DEVICE, `${NM}.Device`, 'StateChanged', 'uuu', [state, deviceState, reason]);
        deviceState = state === 120 ? 30 : state;
      }
    },

    setState(state: number) {
      managerState = state;
      bus.objects.emitChanged(ROOT, NM, { State: variant('u', state) });
    },

    /** Gives a function that withdraws the object, but leaves it in the device's list. */
    addAccessPoint(ssid: string, { rsn = 0x188, privacy = 1, lastSeen = 100, strength = 50 } = {}) {
      const path = `${ROOT}/AccessPoint/${accessPoints.length}`;
      accessPoints.push(path);
      const numbers = { Mode: 2, Flags: privacy, WpaFlags: 0, RsnFlags: rsn, Frequency: 2437, Strength: strength };
      const properties = () => ({
        ...unsigned(numbers),
        Ssid: variant('ay', utf8(ssid)),
        LastSeen: variant('i', lastSeen),
      });
      return bus.objects.export(path, { [`${NM}.AccessPoint`]: { properties } });
    },

    addProfile(settings, unsaved = false) {
      const path = `${ROOT}/Settings/${++profileCount}`;
      const profile = { settings, unsaved };
      profiles.set(path, profile);
      const remove = () => (withdraw(), profiles.delete(path));
      const withdraw = bus.objects.export(path, {
        [`${NM}.Settings.Connection`]: {
          properties: () => ({ Unsaved: variant('b', unsaved), Filename: variant('s', profileFile) }),
          methods: {
            GetSettings: { out: 'a{sa{sv}}', run: () => [typed(settings)] },
            Delete: { run: remove },
            // As under netplan, saving gives the profile a new path.
            Update2: { in: 'a{sa{sv}}ua{sv}', out: 'a{sv}', run: ([next]) => (remove(), fake.addProfile(next), [{}]) },
          },
        },
      });
      return path;
    },
  };

  bus.objects.export(ROOT, {
    [NM]: {
      properties: () => ({
        State: variant('u', managerState),
        Devices: variant('ao', [DEVICE]),
        WirelessEnabled: variant('b', true),
        WirelessHardwareEnabled: variant('b', true),
      }),
      methods: {
        ActivateConnection: {
          in: 'ooo',
          out: 'o',
          run([path]) {
            activeUuid = profiles.get(path)?.settings.connection.uuid;
            fake.activations++;
            fake.onActivate(profiles.get(path)?.settings);
            return [ACTIVE];
          },
        },
      },
    },
  });
  bus.objects.export(ACTIVE, {
    [`${NM}.Connection.Active`]: { properties: () => ({ Uuid: variant('s', activeUuid), State: variant('u', 2) }) },
  });
  bus.objects.export(DEVICE, {
    [`${NM}.Device`]: {
      properties: () => ({
        ...unsigned({ DeviceType: 2, State: deviceState }),
        Interface: variant('s', 'wlan0'),
        ActiveConnection: variant('o', deviceState === 100 ? ACTIVE : '/'),
      }),
    },
    [`${NM}.Device.Wireless`]: {
      properties: () => ({
        ...unsigned({ Mode: 2, WirelessCapabilities: 0x300 }),
        AccessPoints: variant('ao', accessPoints),
        ActiveAccessPoint: variant('o', '/'),
        LastScan: variant('x', 100_000),
      }),
      methods: { RequestScan: { in: 'a{sv}', run: ([options]) => fake.onScan(options.ssids) } },
    },
  });
  const add = (unsaved: boolean) => ({
    in: 'a{sa{sv}}',
    out: 'o',
    run: ([settings]) => (fake.onAdd(), [fake.addProfile(settings, unsaved)]),
  });
  bus.objects.export(`${ROOT}/Settings`, {
    [`${NM}.Settings`]: {
      methods: {
        AddConnection: add(false),
        AddConnectionUnsaved: add(true),
        ListConnections: { out: 'ao', run: () => [[...profiles.keys()]] },
        GetConnectionByUuid: {
          in: 's',
          out: 'o',
          run([uuid]) {
            const found = [...profiles].find(([, { settings }]) => settings.connection.uuid === uuid);
            if (!found) throw new DBusError(`${NM}.Settings.InvalidConnection`, 'No connection with the UUID.');
            return [found[0]];
          },
        },
      },
    },
  });
  return fake;
}

function mapValues(record, change) {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function unsigned(numbers: Record<string, number>) {
  return mapValues(numbers, (value) => variant('u', value));
}

/** Gives types back to the simple values of a profile, and drops the rest. */
function typed(settings) {
  const simple = { string: 's', boolean: 'b', number: 'i' };
  const signature = (value) =>
    value instanceof Uint8Array
      ? 'ay'
      : value && value === settings.user?.data
        ? 'a{ss}'
        : simple[typeof value as string];
  return mapValues(settings, (group) =>
    mapValues(group, (value) => signature(value) && variant(signature(value), value)),
  );
}
