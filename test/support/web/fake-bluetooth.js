/**
 * Puts a stand-in at `navigator.bluetooth`, as strict as Chrome: the chooser needs a click, one GATT operation runs at
 * a time, and a disconnection voids every service and characteristic. It must not use anything outside itself,
 * because its source is sent to the browser.
 *
 * It reaches the air through `radioCall(what, argument)`, and the air calls `radioEvent(connection, bytes)`, with no
 * bytes for a disconnection. Each broken rule goes to `radioCall('violation')`.
 */
export function installFakeBluetooth(scope = globalThis) {
  const SERVICE = '6e400001-b5a3-f393-e0a9-e50e24dcca9e';
  const [RX, TX] = [SERVICE.replace('0001', '0002'), SERVICE.replace('0001', '0003')];
  const fault = (name, message) => new globalThis.DOMException(message, name);
  function violation(name, message) {
    scope.radioCall('violation', message);
    return fault(name, message);
  }

  const device = new globalThis.EventTarget();
  let connection;
  let isBusy = false;

  async function operate(on, what, argument) {
    if (!connection) throw fault('NetworkError', 'GATT Server is disconnected.');
    if (on !== connection) throw violation('InvalidStateError', 'GATT object is no longer valid.');
    if (isBusy) throw violation('NetworkError', 'GATT operation already in progress.');
    isBusy = true;
    const refusal = await scope.radioCall(what, argument).finally(() => (isBusy = false));
    if (on !== connection) throw fault('NetworkError', 'GATT Server is disconnected.');
    if (refusal) throw fault(refusal, 'GATT operation failed.');
  }

  function characteristic(on, uuid) {
    const self = new globalThis.EventTarget();
    return Object.assign(self, {
      properties: { writeWithoutResponse: uuid === RX, write: uuid === RX, notify: uuid === TX },
      async writeValueWithoutResponse(value) {
        if (uuid !== RX || value.length > 512) throw violation('NotSupportedError', 'GATT operation not permitted.');
        await operate(on, 'write', [...value]);
      },
      async startNotifications() {
        if (uuid !== TX) throw violation('NotSupportedError', 'GATT operation not permitted.');
        await operate(on, 'subscribe');
        on.subscriber = self;
      },
    });
  }

  function dropped() {
    connection = undefined;
    device.dispatchEvent(new globalThis.Event('gattserverdisconnected'));
  }

  device.gatt = {
    async connect() {
      const id = connection?.id ?? (await scope.radioCall('connect'));
      if (!id) throw fault('NetworkError', 'Connection attempt failed.');
      connection ??= { id };
      return device.gatt;
    },
    disconnect() {
      if (!connection) return;
      scope.radioCall('disconnect');
      dropped();
    },
    async getPrimaryService(uuid) {
      const on = connection;
      if (uuid !== SERVICE) throw violation('SecurityError', 'Origin is not allowed to access the service.');
      await operate(on, 'discover');
      return { getCharacteristic: (wanted) => operate(on, 'discover').then(() => characteristic(on, wanted)) };
    },
  };

  scope.radioEvent = (id, bytes) => {
    if (id !== connection?.id) return;
    if (!bytes) return dropped();
    if (!connection.subscriber) return;
    connection.subscriber.value = new DataView(Uint8Array.from(bytes).buffer);
    connection.subscriber.dispatchEvent(new globalThis.Event('characteristicvaluechanged'));
  };

  const bluetooth = {
    getAvailability: () => scope.radioCall('available'),
    async requestDevice({ filters }) {
      if (scope.navigator.userActivation?.isActive === false) {
        throw violation('SecurityError', 'Must be handling a user gesture to show a permission request.');
      }
      if (!filters.some(({ services }) => services.includes(SERVICE))) throw violation('NotFoundError', 'No match.');
      device.name = await scope.radioCall('choose', filters);
      if (!device.name) throw fault('NotFoundError', 'User cancelled the requestDevice() chooser.');
      return device;
    },
  };
  Object.defineProperty(scope.navigator, 'bluetooth', { value: bluetooth, configurable: true });
}
