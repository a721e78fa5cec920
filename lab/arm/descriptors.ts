// Sends a file descriptor to itself over D-Bus, as BlueZ hands over an SPP socket. It goes through koffi and through
// structures whose layout depends on the processor's word size.
import { openSync, readFileSync } from 'node:fs';
import { connectBus, RemoteInterface } from '@nuskit/dbus';
import { descriptorTransport, loadLibc } from '@nuskit/dbus/native';

const open = async () => connectBus({ transport: descriptorTransport(await loadLibc()) });
const [server, client] = [await open(), await open()];
const Read = { in: 'h', out: 's', run: ([descriptor]) => [readFileSync(descriptor, 'utf8')] };
server.objects.export('/a', { 'test.A': { methods: { Read } } });
const [text] = await new RemoteInterface(client, server.name, '/a', 'test.A').call('Read', 'h', [
  openSync(process.argv[2]),
]);
console.log(process.arch, text);
server.close();
client.close();
