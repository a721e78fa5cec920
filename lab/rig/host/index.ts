export type { Image } from './emulator.ts';
export type { GuestProcess, Result } from './guest-process.ts';
export type { Machine } from './machine.ts';
export { useRig, type Rig, type RigOptions } from './use-rig.ts';
export { HOME_NET, type AccessPoint, type AccessPointOptions, type WifiDaemon } from './wifi.ts';
