// Improv Wi-Fi over BLE, for the agent and the client. It is no part of nuskit's own protocol, so index.ts leaves it out.
export * from './improv/constants.ts';
export * from './improv/packets.ts';
