// The part of this package that needs nothing of Node, and so also runs in a browser.
export * from './agent/agent.ts';
export * from './agent/device.ts';
export type * from './agent/log.ts';
export * from './methods/custom-methods.ts';
export * from './simulated-device.ts';
export * from './state/store.ts';
export type * from './system/backend.ts';
export * from './system/simulated.ts';
export type * from './wifi/backend.ts';
export * from './wifi/simulated.ts';
