// gatt-client ADDRESS: uses the HM-10 service that bluetoothctl offers, as GATT and then as a stream.
import { once } from 'node:events';
import { connectGatt, connectNus, openAdapter } from 'nuskit/bluez';
import { firstValueFrom } from 'rxjs';

const [address] = process.argv.slice(2);
const text = (bytes) => Buffer.from(bytes).toString();
const adapter = await openAdapter();

const connection = await connectGatt(adapter, address);
const result = { mtu: connection.mtu, names: connection.services.map(({ name }) => name), states: [] };
connection.state.subscribe((state) => result.states.push(state));
const data = connection.characteristic('{0xFFE1}');
result.read = text(await data.read());
result.descriptor = text(await data.descriptors.find(({ name }) => /User Description/.test(name)).read());
// bluetoothctl notifies each value that is written.
const heard = firstValueFrom(data.watch());
await data.write('req');
result.request = text(await heard);
await connection.characteristic(0xffe2).write('cmd', { withResponse: false });
await connection.close();
result.afterClose = await data.read().catch((error) => error.code);

const stream = await connectNus(adapter, address);
stream.write('abc');
result.stream = text((await once(stream, 'data'))[0]);
await once(stream.end(), 'close');

console.log(JSON.stringify(result));
await adapter.close();
