// What the root package may use. src/entries/peripheral.ts chooses what users get.
export * from './portable.ts';
export type { AgentOptions, AgentState, Availability } from './daemon/options.ts';
export { startAgent, type RunningAgent } from './daemon/start-agent.ts';
