// Each Wi-Fi daemon on the fake machine. Every network is in range, and takes any password.
import { basename } from 'node:path';
import { fromHex, ssidText, toHex, utf8 } from '@nuskit/protocol';
import { machine, objects, pathsUnder, put, textAt } from './fake-machine.ts';
import { fakeNetworkManager, NM } from './fake-network-manager.ts';

const NAMES = ['Home', 'Shed', 'Barn', 'Office'];
const hex = (name) => toHex(utf8(name));
const methods = (all) => ({ methods: Object.fromEntries(Object.entries(all).map(([name, run]) => [name, { run }])) });
const leave = () => void (machine.link = undefined);

export interface FakeDaemon {
  /** Saves a network as its owner would, where nuskit can replace such a profile. */
  saveAsOwner?(name: string, password: string): void;
  /** The profiles that it would have after a reboot, as text. */
  stored(): string;
  /** The profiles that it goes by now, if those can differ. */
  loaded?(): string;
  /** Whatever else is amiss. */
  problems?(): string[];
}

function networkManager(): FakeDaemon {
  machine.busNames.add(NM);
  const fake = fakeNetworkManager({ objects }, '/etc/NetworkManager/system-connections/profile');
  for (const name of NAMES) fake.addAccessPoint(name);
  fake.onActivate = (settings) => {
    machine.link = ssidText(settings['802-11-wireless'].ssid);
    fake.play([40], [50], [70], [100]);
  };
  const text = (profiles) => JSON.stringify(profiles, (key, value) => (key === 'ca-cert' ? undefined : value));
  return {
    stored: () => text([...fake.profiles.values()].filter(({ unsaved }) => !unsaved)),
    loaded: () => text([...fake.profiles.values()]),
  };
}

function supplicant(): FakeDaemon {
  const [NAME, PATH, FILE] = ['fi.w1.wpa_supplicant1', '/Interfaces/0', '/etc/wpa_supplicant.conf'];
  const networks = new Map();
  let [count, current, isHeldOff] = [0, '/', false];
  const config = () =>
    [...networks.values()]
      .map((fields) =>
        ['network={', ...Object.entries(fields).map((field) => `\t${field.join('=')}`), '}\n'].join('\n'),
      )
      .join('');
  function add(block) {
    const path = `/Networks/${count++}`;
    const quoted = (value) => (typeof value === 'number' ? String(value) : `"${Buffer.from(value)}"`);
    const fields = Object.fromEntries(
      Object.entries(block).flatMap(([key, value]) => (value === undefined ? [] : [[key, quoted(value)]])),
    );
    networks.set(path, fields);
    const set = (key, value) => {
      if (key === 'Enabled') fields.disabled = value ? '0' : '1';
      else for (const name in value) fields[name] = String(value[name]);
    };
    objects.export(path, {
      [`${NAME}.Network`]: { set, properties: () => ({ Enabled: fields.disabled !== '1', Properties: fields }) },
    });
    return path;
  }
  function choose() {
    const usable = [...networks].filter(([, { disabled }]) => disabled !== '1' && !isHeldOff);
    const [best] = usable.sort(([, a], [, b]) => b.priority - a.priority);
    [current, machine.link] = [best?.[0] ?? '/', best?.[1].ssid.slice(1, -1)];
    objects.emitChanged(PATH, '', { CurrentNetwork: current, State: best ? 'completed' : 'disconnected' });
  }
  machine.busNames.add(NAME);
  put('/run/dhcpcd/pid', String(process.pid));
  put('/etc/dhcpcd.conf', 'hostname\n');
  objects.export('/fi/w1/wpa_supplicant1', { [NAME]: { properties: () => ({ Interfaces: [PATH] }) } });
  for (const name of NAMES) {
    const properties = () => ({ SSID: utf8(name), Mode: 'infrastructure', WPA: {}, RSN: {}, Age: 0 });
    objects.export(`/BSSs/${name}`, { [`${NAME}.BSS`]: { properties } });
  }
  objects.export(PATH, {
    [`${NAME}.Interface`]: {
      properties: () => ({
        ...{ Ifname: 'wlan0', ConfigFile: FILE, Capabilities: {}, Networks: [...networks.keys()] },
        ...{ State: machine.link ? 'completed' : 'disconnected', CurrentNetwork: current },
        ...{ BSSs: NAMES.map((name) => `/BSSs/${name}`), CurrentBSS: machine.link ? `/BSSs/${machine.link}` : '/' },
      }),
      ...methods({
        AddNetwork: ([block]) => add({ ...block, disabled: 1 }),
        RemoveNetwork: ([path]) => (networks.delete(path), path === current && choose()),
        SaveConfig: () => put(FILE, config()),
        Disconnect: () => ((isHeldOff = true), choose()),
        Reassociate: () => ((isHeldOff = false), choose()),
      }),
    },
  });
  return {
    saveAsOwner: (ssid, psk) => (add({ ssid, psk, priority: 0 }), put(FILE, config()), choose()),
    stored: () => textAt(FILE),
    loaded: config,
    problems: () =>
      Object.entries({
        'told to stay disconnected': isHeldOff,
        'a network is disabled': config().includes('disabled=1'),
        'the priorities in the file are stale':
          String(config().match(/priority.*/g)) !== String(textAt(FILE).match(/priority.*/g)),
        "dhcpcd lost the owner's lines": !textAt('/etc/dhcpcd.conf').startsWith('hostname\n'),
      }).flatMap(([problem, isSo]) => (isSo ? problem : [])),
  };
}

function iwd(): FakeDaemon {
  const [NAME, FOLDER] = ['net.connman.iwd', '/var/lib/iwd'];
  const known = () => pathsUnder(FOLDER).map((path) => basename(path).split('.')[0]);
  const all = () => ({
    '/0': { [`${NAME}.Device`]: { Name: 'wlan0', Mode: 'station' } },
    ...Object.fromEntries(
      known().map((name) => [`/0/${hex(name)}_psk`, { [`${NAME}.Network`]: { KnownNetwork: '/' } }]),
    ),
  });
  machine.busNames.add(NAME);
  machine.programs.systemctl = leave;
  objects.export('/', { 'org.freedesktop.DBus.ObjectManager': methods({ GetManagedObjects: all }) });
  objects.export('/net/connman/iwd', {
    [`${NAME}.Daemon`]: methods({ GetInfo: () => ({ NetworkConfigurationEnabled: true }) }),
  });
  objects.export('/0', {
    [`${NAME}.Device`]: { properties: () => ({ Powered: true }) },
    [`${NAME}.Station`]: methods({ Disconnect: leave, Scan: () => [] }),
  });
  for (const name of NAMES) {
    objects.export(`/0/${hex(name)}_psk`, { [`${NAME}.Network`]: methods({ Connect: () => (machine.link = name) }) });
  }
  return {
    saveAsOwner: (name, password) => (
      put(`${FOLDER}/${name}.psk`, `Passphrase=${password}\n`),
      (machine.link ??= name)
    ),
    stored: () => storedIn(FOLDER),
  };
}

function connman(): FakeDaemon {
  const [NAME, FOLDER, WIFI] = ['net.connman', '/var/lib/connman', '/net/connman/technology/wifi'];
  const service = (name) => `/wifi_0_${hex(name)}_managed_psk`;
  const services = () =>
    NAMES.map((name) => [service(name), { Favorite: storedIn(FOLDER).includes(`SSID=${hex(name)}`) }]);
  machine.busNames.add(NAME);
  objects.export('/', {
    [`${NAME}.Manager`]: methods({ GetTechnologies: () => [[[WIFI]]], GetServices: () => [services()] }),
  });
  objects.export(WIFI, { [`${NAME}.Technology`]: methods({ GetProperties: () => ({ Powered: true }) }) });
  for (const name of NAMES) {
    const Connect = () => {
      machine.link = name;
      objects.emit(service(name), '', 'PropertyChanged', '', ['State', 'configuration']);
    };
    const Disconnect = () => machine.link === name && leave();
    objects.export(service(name), {
      [`${NAME}.Service`]: methods({ Connect, Disconnect, Remove: Disconnect, ClearProperty: () => [] }),
    });
  }
  return {
    saveAsOwner(name, password) {
      put(`${FOLDER}${service(name)}/settings`, `SSID=${hex(name)}\nFavorite=true\nPassphrase=${password}\n`);
      machine.link ??= name;
    },
    stored: () => storedIn(FOLDER),
  };
}

function netplan(): FakeDaemon {
  const CONFIG = '/run/netplan/wpa-wlan0.conf';
  const networkdFiles = () => storedIn('/etc/systemd/network') + storedIn('/run/systemd/network');
  let [loaded, networkd] = ['', ''];
  const names = () => [...loaded.matchAll(/^ssid="(.*)"/gm)].map(([, name]) => name);
  const load = (config) => ((loaded = config), names().includes(machine.link) || leave(), 'OK');
  put('/usr/sbin/netplan', '');
  machine.programs = {
    netplan() {
      const yamls = pathsUnder('/etc/netplan').filter((path) => path.endsWith('.yaml'));
      const points = yamls.map(
        (path) => JSON.parse(textAt(path).replace(/^#.*/, '')).network.wifis.wlan0['access-points'],
      );
      const merged = Object.entries(Object.assign({}, ...points));
      put(CONFIG, merged.map(([name, rest]) => `network={\nssid="${name}"\n${JSON.stringify(rest)}\n}\n`).join(''));
      put('/run/systemd/network/10-netplan-wlan0.network', merged.length > 0 ? 'DHCP=ipv4' : '');
    },
    networkctl: () => void (networkd = networkdFiles()),
    systemctl: (verb) => ({ restart: () => load(textAt(CONFIG)), stop: () => load('') })[verb]?.(),
    wpa_cli(...args) {
      const [command, index] = args.slice(6);
      if (command === 'reconfigure' || command === 'terminate') return load(textAt(CONFIG));
      if (command === 'disconnect') leave();
      if (command !== 'select_network') return 'PONG';
      machine.link = names()[index];
      machine.lines.next('<3>CTRL-EVENT-CONNECTED');
    },
  };
  return {
    stored: () => storedIn('/etc/netplan'),
    loaded: () => loaded,
    problems: () => (networkd === networkdFiles() ? [] : ['networkd has not loaded its files']),
  };
}

/** A daemon passes over the draft of a file, which a crash can leave. */
export function storedIn(folder) {
  return pathsUnder(folder)
    .filter((path) => !path.endsWith('.tmp'))
    .map(textAt)
    .join('');
}

/** The simulated backend stores no password, so this gives the one that the tests use for that change and network. */
function simulated(): FakeDaemon {
  const profiles = () => JSON.parse(textAt('/state/simulated.json')).profiles;
  return {
    stored: () =>
      profiles()
        .map(({ changeId, ssidHex }) => `pass-${changeId[0]}-${ssidText(fromHex(ssidHex))}`)
        .join(),
  };
}

export const DAEMONS = {
  'network-manager': networkManager,
  'wpa-supplicant': supplicant,
  iwd,
  connman,
  netplan,
  simulated,
};
export { NAMES };
