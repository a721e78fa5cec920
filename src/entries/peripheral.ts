export type { NetworkBackend } from '@nuskit/peripheral';
