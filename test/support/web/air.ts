import { createMemoryLinks } from '@nuskit/protocol';

/** The far side of fake-bluetooth.js. `accept` gets the device's end of each connection. */
export function createAir({ name = 'porch light', accept, emit, link = {} }) {
  let pair;
  const air = {
    isInRange: true,
    isAvailable: true,
    /** What each write is refused with. */
    refusal: undefined,
    connections: 0,
    violations: [],
    filters: [],
    writeSizes: [],
    get isConnected() {
      return pair?.client.isOpen ?? false;
    },
    cut: () => pair.cut(),
    call: async (what, argument) => calls[what](argument),
  };
  const calls = {
    available: () => air.isAvailable,
    violation: (message) => void air.violations.push(message),
    choose(filters) {
      air.filters = filters;
      return air.isInRange && filters.some((filter) => (filter.name ?? name) === name) ? name : undefined;
    },
    connect() {
      if (!air.isInRange) return undefined;
      const id = ++air.connections;
      pair = createMemoryLinks({ seed: id, ...link });
      pair.client.packets.subscribe({ next: (packet) => emit(id, [...packet]), complete: () => emit(id) });
      accept(pair.device);
      return id;
    },
    discover: () => undefined,
    subscribe: () => undefined,
    write(bytes) {
      air.writeSizes.push(bytes.length);
      if (bytes.length > pair.client.maxPacketSize) air.violations.push(`A write of ${bytes.length} exceeds the MTU.`);
      else if (!air.refusal) pair.client.send(Uint8Array.from(bytes));
      return air.refusal;
    },
    disconnect: () => void pair.client.close(),
  };
  return air;
}
