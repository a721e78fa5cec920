// A heart-rate sensor with a made-up pulse, for any fitness app or for heart-rate-central.js.
import { deviceInformationService, openAdapter, serveGatt } from 'nuskit/bluez';

const HEART_RATE = 0x180d;
const MEASUREMENT = 0x2a37;
const SENSOR_LOCATION = 0x2a38;
const CHEST = 1;

const adapter = await openAdapter();
const server = await serveGatt(adapter, [
  {
    uuid: HEART_RATE,
    characteristics: [
      { uuid: MEASUREMENT, flags: ['notify'], description: 'Beats per minute' },
      { uuid: SENSOR_LOCATION, flags: ['read'], value: Uint8Array.of(CHEST) },
    ],
  },
  deviceInformationService({ manufacturer: 'nuskit', model: 'Example' }),
]);

let pulse;
server.subscriptions.subscribe({
  next({ subscribed }) {
    clearInterval(pulse);
    if (subscribed) pulse = setInterval(beat, 500);
  },
  complete: () => clearInterval(pulse),
});

function beat() {
  // The first byte holds flags: none, so one byte of beats per minute follows.
  const measurement = Uint8Array.of(0, 60 + Math.floor(Math.random() * 20));
  server.notify(MEASUREMENT, measurement).catch((error) => console.error(error.message));
}

await adapter.advertise({ name: 'pulse', services: [HEART_RATE], appearance: 0x0340 });
process.once('SIGINT', () => adapter.close());
console.log(`Ready: advertising as "pulse" on ${adapter.address}`);
