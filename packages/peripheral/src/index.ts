export type * from './wifi/backend.ts';
