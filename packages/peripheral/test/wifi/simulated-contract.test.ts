import { describe } from 'vitest';
import { backendContract, CONTRACT_NETWORKS } from '../../../../test/support/backend-contract.ts';
import { memoryStore } from '../../src/state/store.ts';
import { SimulatedWifi } from '../../src/wifi/simulated.ts';

describe('the simulated backend', () => {
  const disk = memoryStore();
  backendContract(() => SimulatedWifi.open(CONTRACT_NETWORKS, { disk }));
});
