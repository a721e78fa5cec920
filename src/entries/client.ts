// `nuskit/client`. Whatever is exported here must keep working for good.
export {
  connect,
  connectOver,
  discover,
  openFileSource,
  parseWifiQr,
  scan,
  type ConnectOptions,
  type Device,
  type DeviceProgress,
  type FileSource,
  type Nearby,
  type Network,
  type NetworkSetup,
  type Provisioned,
  type Pushed,
  type RememberedNetwork,
  type Setup,
  type Status,
  type WifiState,
} from '@nuskit/client';
export { NuskitError, type EnterpriseSettings, type Security, type StaticIpv4 } from '@nuskit/protocol';
