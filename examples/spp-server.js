// A Classic serial port that returns each line reversed. spp-client.js talks to it, from another machine.
import { createInterface } from 'node:readline';
import { openAdapter, serveSpp } from 'nuskit/bluez';

const adapter = await openAdapter();
process.once('SIGINT', () => adapter.close());

const server = await serveSpp(adapter, { name: 'Reverser' });
server.connections.subscribe((stream) => {
  console.log(`${stream.peer} connected`);
  stream.on('error', (error) => console.error(error.message));
  createInterface({ input: stream })
    .on('line', (line) => stream.write(`${[...line].reverse().join('')}\n`))
    .on('error', () => stream.destroy());
});

console.log(`Ready: run "node spp-client.js ${adapter.address} hello"`);
