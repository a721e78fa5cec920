// `nuskit/client`. Whatever is exported here must keep working for good.
export {
  connect,
  discover,
  openFileSource,
  provisionFleet,
  readFleet,
  readProfile,
  scan,
  type CentralOptions,
  type ConnectOptions,
  type Fleet,
  type FleetEvent,
  type FleetOptions,
  type FleetProblem,
  type FleetResult,
  type FleetRow,
  type Nearby,
  type NetworkTrouble,
  type ReadFleetOptions,
  type ReadProfileOptions,
} from '@nuskit/client';
export * from '../device-api.ts';
