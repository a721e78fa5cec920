import { openAdapter, serveNusLinks } from '@nuskit/bluez';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { NUS, utf8 } from '@nuskit/protocol';
import { FolderInbox } from '../../../../packages/peripheral/src/backends/files/folder-inbox.ts';
import { keptOpen, PLAIN, TALLY } from './plain.ts';

const files = new FolderInbox(['/tmp/speed']);
const agent = await createSimulatedDevice({ name: 'speed', code: process.env.NUSKIT_CODE, networks: [], files });
const adapter = await openAdapter();
(await serveNusLinks(adapter)).links.subscribe((link) => {
  let arrived = 0;
  agent.gate.accept(keptOpen(link));
  link.packets.subscribe((packet) => {
    if (packet[0] === PLAIN) arrived += packet.length;
    if (packet[0] === TALLY) link.send(Uint8Array.of(...packet, ...utf8(String(arrived))));
  });
});
await adapter.advertise({ name: 'speed', services: [NUS.service] });
process.once('SIGTERM', () => void adapter.close().then(() => process.exit()));
console.log('ready');
