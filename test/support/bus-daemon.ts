/** Calls a method of the bus daemon itself, such as `RequestName`. */
export function callDaemon(bus, member, signature = '', body = []) {
  const name = 'org.freedesktop.DBus';
  return bus.call({ destination: name, path: '/org/freedesktop/DBus', interface: name, member, signature, body });
}

/** Resolves when the bus has dealt with everything sent before, match rules included. */
export const syncBus = (bus) => callDaemon(bus, 'GetId');
