// The part of this package that needs nothing of Node, and so also runs in a browser.
export { connectOver, type SessionOptions } from './device/connected-device.ts';
export type { Dial } from './device/connection.ts';
export type * from './device/device.ts';
export type { SetupFile } from './device/enrolment.ts';
export type { Login } from './device/login.ts';
export type { FileSource, Pushed } from './device/push.ts';
export type { Network, Provisioned, RememberedNetwork, Ssid, Status, StepResult, WifiState } from './device/results.ts';
export { setupProblems, type NetworkSetup, type Setup } from './device/setup.ts';
export { parseWifiQr, type WifiQr } from './input/wifi-qr.ts';
export { openLink, type LinkDriver, type LinkEvents } from './transports/open-link.ts';
export { chooseDevice, connectChosen, type ChosenDevice } from './transports/web-bluetooth.ts';
export type { Diagnosis } from './device/diagnose.ts';
