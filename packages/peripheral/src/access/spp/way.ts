import type { Way } from '../way.ts';

export const sppWay: Way<'spp'> = {
  name: 'spp',
  help: 'also serve over Classic SPP',
  needsBluetooth: 'SPP',
  load: async (context) => (await import('./spp-server.ts')).sppServer(context),
};
