// `nuskit/peripheral`. Whatever is exported here must keep working for good.
export {
  defineMethod,
  startAgent,
  type AgentOptions,
  type AgentState,
  type Availability,
  type CustomMethod,
  type MethodDefinition,
  type RunningAgent,
  type SimulatedNetwork,
} from '@nuskit/peripheral';
export { NuskitError, type Band, type Security } from '@nuskit/protocol';
