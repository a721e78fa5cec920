// node heart-rate-central.js [ADAPTER]: finds a heart-rate sensor, and prints three readings.
import { connectGatt, openAdapter } from 'nuskit/bluez';
import { firstValueFrom, take } from 'rxjs';

const adapter = await openAdapter({ adapter: process.argv[2] });
try {
  const { address } = await firstValueFrom(adapter.discover({ services: [0x180d] }));
  const sensor = await connectGatt(adapter, address);
  const measurements = sensor.characteristic(0x2a37).watch();
  // The lowest flag says that the rate takes two bytes.
  await measurements
    .pipe(take(3))
    .forEach(([flags, low, high]) => console.log(`${flags & 1 ? low + high * 256 : low} bpm`));
} finally {
  await adapter.close();
}
