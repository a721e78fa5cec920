import { openAdapter, serveNusLinks } from '@nuskit/bluez';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { NUS, utf8 } from '@nuskit/protocol';
import { FolderInbox } from '../../../../packages/peripheral/src/files/folder-inbox.ts';
import { PLAIN, TALLY } from './plain.ts';

const files = new FolderInbox(['/tmp/speed']);
const agent = await createSimulatedDevice({ name: 'speed', code: process.env.NUSKIT_CODE, networks: [], files });
const adapter = await openAdapter();
(await serveNusLinks(adapter)).links.subscribe((link) => {
  let arrived = 0;
  agent.gate.accept(link);
  link.packets.subscribe((packet) => {
    if (packet[0] === PLAIN) arrived += packet.length;
    if (packet[0] !== TALLY) return;
    link.send(Uint8Array.of(TALLY, ...utf8(String(arrived))));
    arrived = 0;
  });
});
await adapter.advertise({ name: 'speed', services: [NUS.service] });
process.once('SIGTERM', () => void adapter.close().then(() => agent.close()));
console.log('ready');
