import { syncBus } from '../bus-daemon.ts';
import { FakeGatt } from './gatt.ts';
import { bluezError, FakeProperties } from './object.ts';

/** How one adapter sees another device. */
export class FakeDevice {
  /** While connected: the other adapter's object for this one. */
  far: FakeDevice | undefined;
  /** While connected as the central. */
  gatt: FakeGatt | undefined;

  constructor(
    public adapter,
    public address,
    values,
  ) {
    const { bluez } = adapter;
    this.path = `${adapter.path}/dev_${address.replaceAll(':', '_')}`;
    this.properties = new FakeProperties(bluez.bus, this.path, 'org.bluez.Device1', {
      ...{ Address: address, AddressType: 'public', Connected: false, ServicesResolved: false },
      ...{ Paired: false, Trusted: false, Blocked: false, ...values },
    });
    const methods = bluez.methods(adapter.id, {
      Connect: () => this.connect(),
      Disconnect: () => this.#disconnectAfterFlush(),
      'ConnectProfile s': ([uuid]) => bluez.profiles.connect(this, uuid),
      Pair: (_, caller) => bluez.agents.pair(this, caller),
      CancelPairing: () => {},
    });
    const setProperty = (name, value) => this.properties.set({ [name]: value });
    this.withdraw = bluez.bus.objects.export(this.path, this.properties.describe({ methods, setProperty }));
  }

  get peer() {
    return this.adapter.bluez.adapters.find(({ address }) => address === this.address);
  }

  connect() {
    if (this.far) return;
    if (!this.peer?.onAir.length) throw bluezError('Failed', 'le-connection-abort-by-local');
    this.far = this.peer.device(this.adapter.address, { Connected: true });
    this.far.far = this;
    this.adapter.bluez.links++;
    if (this.adapter.bluez.quirks.skipsConnectedSignal) this.properties.values.Connected = true;
    else this.properties.set({ Connected: true });
    // The services come after the reply.
    setImmediate(() => {
      if (!this.far || this.gatt) return;
      this.gatt = new FakeGatt(this);
      this.properties.set({ ServicesResolved: true });
    });
  }

  /** Cuts the link at once, as walking away does. */
  disconnect() {
    for (const side of [this, this.far ?? this]) {
      side.gatt?.close();
      side.far = side.gatt = undefined;
      side.properties.set({ ServicesResolved: false, Connected: false });
    }
  }

  remove() {
    this.disconnect();
    this.adapter.devices.delete(this.address);
    this.withdraw();
  }

  /** Stands for the two seconds in which the real one lets queued packets go. */
  async #disconnectAfterFlush() {
    const { far } = this;
    await far?.gatt?.subscribing.catch(() => {});
    await syncBus(this.adapter.bluez.bus);
    if (this.far === far) this.disconnect();
  }
}
