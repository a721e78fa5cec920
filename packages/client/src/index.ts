// What the root package may use. src/entries/client.ts chooses what users get.
export * from './portable.ts';
export { connect, type ConnectOptions } from './transports/connect.ts';
export { readFleet, type Fleet, type ReadFleetOptions } from './fleet/file/read-fleet.ts';
export type { FleetProblem } from './fleet/problems.ts';
export { provisionFleet } from './fleet/provision-fleet.ts';
export type * from './fleet/types.ts';
export { openFileSource } from './input/file-source.ts';
export { readProfile, type ReadProfileOptions } from './input/profile.ts';
export { readLogs, type LogsOptions } from './rescue/logs.ts';
export { pullFile, type Pulled, type PullOptions } from './rescue/pull.ts';
export { runSsh, type SshOptions } from './rescue/ssh.ts';
export type { CentralOptions, Nearby } from './transports/central.ts';
export { discover, scan } from './transports/discovery.ts';
export { openTunnel, type Tunnel, type TunnelOptions } from './tunnel/tunnel.ts';
