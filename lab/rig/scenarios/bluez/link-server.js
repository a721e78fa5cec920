// Echoes packets. A packet that starts with 0xfe makes it hang up, after the echo.
import { NUS, openAdapter, serveNusLinks } from 'nuskit/bluez';

const adapter = await openAdapter();
const server = await serveNusLinks(adapter, { silenceMs: Number(process.argv[2] ?? 30_000) });
server.links.subscribe((link) => {
  console.log('link', link.peer, link.maxPacketSize, link.maxReceiveSize);
  link.packets.subscribe((packet) => {
    link.send(packet);
    if (packet[0] === 0xfe) void link.close();
  });
  void link.closed.then((fault) => console.log('closed', fault?.code));
});
const advertising = await adapter.advertise({ name: 'links', services: [NUS.service] });
advertising.faults.subscribe((fault) => console.log('fault', fault.message));
process.once('SIGTERM', () => adapter.close());
void adapter.lost.then((fault) => console.log('lost', fault.code));
console.log('ready');
