// What the root package may use. src/entries/peripheral.ts chooses what users get.
export * from './portable.ts';
export { readConfiguration } from './runtime/configuration.ts';
export type { AgentOptions, AgentState, Availability } from './runtime/options.ts';
export { startAgent, type RunningAgent } from './runtime/start-agent.ts';
