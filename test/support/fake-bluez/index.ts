import { afterEach, beforeEach } from 'vitest';
import { openAdapter } from '@nuskit/bluez';
import { callDaemon } from '../bus-daemon.ts';
import { startPrivateBus } from '../private-bus.ts';
import { FakeAdapter } from './adapter.ts';
import { FakeAgents } from './agents.ts';
import { FakeProfiles } from './profiles.ts';

export { noDbusDaemon } from '../private-bus.ts';
export { bluezError } from './object.ts';
export { noKoffi } from './profiles.ts';

/**
 * A stand-in for bluetoothd on a private bus, whose adapters (hci0, hci1, …) all hear each other. It repeats the
 * habits of the real one that docs/bluez.md lists, and `quirks` turns on the rarer ones. The rig has the real one.
 */
export class FakeBluez {
  adapters: FakeAdapter[] = [];
  /** Every call so far, as `hci0 Connect`. */
  calls: string[] = [];
  /** How many LE links have come up. */
  links = 0;
  quirks = {
    mtu: 517,
    /** As before 5.62. */
    hidesMtu: false,
    skipsConnectedSignal: false,
    hasMonitors: false,
    /** `Connect` or `RegisterAdvertisement`, say, each with a list of errors to answer first. */
    failures: {} as Record<string, Error[]>,
    /** Runs before each call, with its entry in `calls`. */
    beforeCall: undefined as ((call: string) => void) | undefined,
  };
  daemon;
  bus;
  agents = new FakeAgents(this);
  profiles = new FakeProfiles(this);

  /** For child processes. */
  get env() {
    return { DBUS_SYSTEM_BUS_ADDRESS: this.daemon.address };
  }

  async start({ adapters = 2, policy = '' } = {}) {
    this.daemon = await startPrivateBus({ policy });
    await this.startBluetoothd(adapters);
    return this;
  }

  async startBluetoothd(adapters = 2) {
    this.bus = await this.daemon.connect(undefined, await this.profiles.busOptions());
    this.bus.objects.export('/', {}, { manager: true });
    this.bus.objects.export('/org/bluez', { ...this.agents.interfaces(), ...this.profiles.interfaces() });
    this.adapters = [];
    for (let index = 0; index < adapters; index++) this.plugIn();
    this.bus
      .signals({ sender: 'org.freedesktop.DBus', member: 'NameOwnerChanged' })
      .subscribe(({ body: [name, , owner] }) => {
        if (owner === '') for (const each of [...this.adapters, this.agents, this.profiles]) each.forgetClient(name);
      });
    await callDaemon(this.bus, 'RequestName', 'su', ['org.bluez', 0]);
  }

  killBluetoothd() {
    this.bus.close();
  }

  plugIn() {
    const adapter = new FakeAdapter(this, this.adapters.length);
    this.adapters.push(adapter);
    return adapter;
  }

  /** Builds D-Bus methods from `{ 'Name in:out': run }`, which are recorded and can be made to fail. */
  methods(label, table) {
    const entries = Object.entries(table).map(([key, run]) => {
      const [member, input, out] = key.split(/[ :]/);
      const recorded = (args, caller) => {
        this.calls.push(`${label} ${member}`);
        this.quirks.beforeCall?.(`${label} ${member}`);
        const failure = this.quirks.failures[member]?.shift();
        if (failure) throw failure;
        return run(args, caller);
      };
      return [member, { in: input, out, run: recorded }];
    });
    return Object.fromEntries(entries);
  }

  stop() {
    return this.daemon.stop();
  }
}

/**
 * Gives each test of a `describe` block a new fake, and points this process at it. `open('hci1')` opens an adapter
 * that is closed afterwards.
 */
export function useFakeBluez(options?) {
  const opened = [];
  const original = process.env.DBUS_SYSTEM_BUS_ADDRESS;
  const world = {
    bluez: undefined as FakeBluez,
    async open(adapter?) {
      opened.push(await openAdapter({ adapter }));
      return opened.at(-1);
    },
  };
  beforeEach(async () => {
    world.bluez = await new FakeBluez().start(options);
    Object.assign(process.env, world.bluez.env);
  });
  afterEach(async () => {
    await Promise.all(opened.splice(0).map((adapter) => adapter.close()));
    await world.bluez.stop();
    if (original === undefined) delete process.env.DBUS_SYSTEM_BUS_ADDRESS;
    else process.env.DBUS_SYSTEM_BUS_ADDRESS = original;
  });
  return world;
}
