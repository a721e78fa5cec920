// What users get of this package. Whatever is exported here must keep working for good.
export { listAdapters, type AdapterInfo } from './adapter/adapter-info.ts';
export { openAdapter, type AbortOptions, type Adapter, type OpenAdapterOptions } from './adapter/adapter.ts';
export type { RadioBlock } from './adapter/rfkill.ts';
export type { AdapterSettings } from './adapter/settings.ts';
export type { Advertising } from './advertising/advertise.ts';
export type { Advertisement } from './advertising/advertisement.ts';
export { connectL2cap, connectSpp, type ConnectL2capOptions, type ConnectSppOptions } from './classic/client.ts';
export {
  serveL2cap,
  serveSpp,
  type ServeClassicOptions,
  type ServeL2capOptions,
  type ServeSppOptions,
} from './classic/server.ts';
export { watchRange, type RangeEvent, type RangeOptions } from './discovery/range.ts';
export type { DiscoveryFilter, Sighting } from './discovery/sighting.ts';
export { AttError, type AttReason } from './gatt/att-error.ts';
export type * from './gatt/client-types.ts';
export { connectGatt } from './gatt/connect.ts';
export type {
  AttributeDefinition,
  CharacteristicDefinition,
  DescriptorDefinition,
  GattFlag,
  GattRequest,
  GattValue,
  ServiceDefinition,
} from './gatt/definitions.ts';
export { deviceInformationService, type DeviceInformation } from './gatt/device-information.ts';
export { serveGatt, type GattServer, type SubscriptionEvent } from './gatt/server.ts';
export { gattName } from './identifiers/gatt-names.ts';
export { parseUuid, shortUuid, type UuidLike } from './identifiers/uuid.ts';
export { connectNusLink } from './nus/client-link.ts';
export { SERIAL_SERVICES, type InstanceOptions, type SerialService } from './nus/serial-services.ts';
export { serveNusLinks, type LinkServer, type ServeLinksOptions } from './nus/server-link.ts';
export { connectNus, serveNus, type ConnectNusOptions, type ServeNusOptions } from './nus/streams.ts';
export { acceptPairing, type PairingAgent } from './pairing/accept.ts';
export type { PairingCallbacks, PairingRequest } from './pairing/agent.ts';
export {
  configureDevice,
  forgetDevice,
  knownDevices,
  type DeviceSettings,
  type KnownDevice,
} from './pairing/known-devices.ts';
export { pair, type PairOptions } from './pairing/pair.ts';
export type { PeerStream, StreamServer } from './streams/peer-stream.ts';
