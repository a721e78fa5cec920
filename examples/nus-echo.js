// A Nordic UART device that sends back whatever it is sent. Try it with a phone's terminal app, or `nuskit term echo`.
import { NUS, openAdapter, serveNus } from 'nuskit/bluez';

const adapter = await openAdapter();
process.once('SIGINT', () => adapter.close());

const server = await serveNus(adapter);
server.connections.subscribe((stream) => {
  console.log(`${stream.peer} connected`);
  stream.on('error', (error) => console.error(error.message));
  stream.on('close', () => console.log(`${stream.peer} disconnected`));
  stream.pipe(stream);
});

await adapter.advertise({ name: 'echo', services: [NUS.service] });
console.log(`Ready: advertising as "echo" on ${adapter.address}`);
