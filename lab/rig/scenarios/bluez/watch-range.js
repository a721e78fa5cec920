import { openAdapter, watchRange } from 'nuskit/bluez';

const adapter = await openAdapter();
watchRange(adapter, { arriveRssi: -80, leaveAfterMs: 12_000 }).subscribe(({ kind, sighting, via }) => {
  console.log(kind, sighting.address, sighting.name, via);
});
process.once('SIGTERM', () => adapter.close());
console.log('ready');
