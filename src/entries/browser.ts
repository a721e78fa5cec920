// `nuskit/browser`. Whatever is exported here must keep working for good.
export {
  chooseDevice,
  connectChosen as connect,
  connectOver,
  parseWifiQr,
  type ChosenDevice,
  type Device,
  type DeviceProgress,
  type FileSource,
  type Network,
  type NetworkSetup,
  type Provisioned,
  type Pushed,
  type RememberedNetwork,
  type SessionOptions,
  type Setup,
  type Status,
  type WifiState,
} from '@nuskit/client/portable';
export { NuskitError, parseLabelLink, type EnterpriseSettings, type Security, type StaticIpv4 } from '@nuskit/protocol';
