// Attributes that exercise long values, refusals, indications and encryption.
import { AttError, openAdapter, serveGatt } from 'nuskit/bluez';

const refuse = (reason) => () => Promise.reject(new AttError(reason));
const adapter = await openAdapter();
const server = await serveGatt(adapter, [
  {
    uuid: 'fff0',
    characteristics: [
      { uuid: 'fff1', flags: ['read', 'write'] },
      { uuid: 'fff2', flags: ['read', 'write'], onRead: refuse(0x85), onWrite: refuse('invalid-length') },
      { uuid: 'fff3', flags: ['indicate'] },
      { uuid: 'fff4', flags: ['read'], value: 'for friends', security: 'authenticated' },
    ],
  },
]);
server.subscriptions.subscribe(({ subscribed }) => subscribed && server.notify('fff3', 'indicated'));
await adapter.advertise({
  name: 'attributes',
  services: ['fff0'],
  serviceData: { fff0: Uint8Array.of(1, 2) },
  manufacturerData: { 0xffff: Uint8Array.of(3, 4) },
  includeTxPower: true,
});
process.once('SIGTERM', () => adapter.close());
console.log('ready');
