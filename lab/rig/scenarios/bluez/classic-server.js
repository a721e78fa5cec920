// Echoes on RFCOMM channel 7 and on L2CAP PSM 4097, and counts what a second serial service is sent.
import { openAdapter, serveL2cap, serveSpp } from 'nuskit/bluez';

const adapter = await openAdapter();
const echoes = [
  await serveSpp(adapter, { channel: 7, name: 'Echo <&>' }),
  await serveL2cap(adapter, { uuid: 'f00d0001-0000-4000-8000-000000000000', psm: 4097 }),
];
for (const { connections } of echoes) {
  connections.subscribe((stream) => stream.on('close', () => console.log(`${stream.peer} left`)).pipe(stream));
}
const sink = await serveSpp(adapter, { uuid: 'f00d0002-0000-4000-8000-000000000000' });
sink.connections.subscribe(async (stream) => console.log(`sink took ${Buffer.concat(await stream.toArray()).length}`));

await serveSpp(adapter, { uuid: 'f00d0003-0000-4000-8000-000000000000', channel: 7 }).catch((error) =>
  console.log(error.message),
);
process.once('SIGTERM', () => adapter.close());
console.log('ready');
