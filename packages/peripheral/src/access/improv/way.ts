import type { Way } from '../way.ts';

export const improvWay: Way<'improv'> = {
  name: 'improv',
  help: 'also serve Improv Wi-Fi (not encrypted, and with no code)',
  modes: ['window'],
  needsBluetooth: 'Improv',
  async load({ agent, mode, isWindowOpen, log }) {
    const { improvServer } = await import('./improv-server.ts');
    return improvServer(agent, { authorised: mode === 'window' ? isWindowOpen : undefined, log });
  },
};
