// Streams on the radio model, in virtual time: goodput beside a push's, and the echo of a keystroke.
import { openTo, readAll, testStreams } from '../../test/support/streams.ts';
import { VirtualClock } from '../../test/support/virtual-clock.ts';
import { createWorld } from '../../test/support/world.ts';
import { createRadioLinks, goodput, INTERVAL_MS } from './radio-model.ts';
import { pushByNuskit } from './transfers.ts';

const ROUND_TRIP_MS = 2 * INTERVAL_MS;
/** What ssh sends for one key, with its default cipher. */
const KEYSTROKE = new Uint8Array(36);
const KEYSTROKES = 200;

async function onRadio(conditions, services, work) {
  const clock = new VirtualClock();
  const world = await createWorld({ clock, streams: testStreams(services), seed: conditions.seed });
  const { client, device } = createRadioLinks({ ...conditions, clock });
  world.agent.gate.accept(device);
  return world.session((connected) => work(connected, clock), { dial: async () => client });
}

/** From the request that opens the stream until the reader has every byte, as a push is timed. */
function transferMs(bytes, direction, conditions) {
  let arrived;
  const arrival = new Promise((resolve) => (arrived = resolve));
  const send = (stream) => stream.write(new Uint8Array(bytes)).then(() => void stream.end());
  const receive = (stream) => readAll(stream).then(arrived);
  return onRadio(conditions, { sink: receive, source: send }, async (device, clock) => {
    const start = clock.now();
    await (direction === 'up' ? send(await openTo(device, 'sink')) : receive(await openTo(device, 'source')));
    return arrival.then(() => clock.now() - start);
  });
}

/** The times of `work`, in round trips, begun at moments that are spread over the connection interval. */
function delays(floods, conditions, work) {
  const flood = async (stream) => {
    for (;;) await stream.write(new Uint8Array(65_536));
  };
  const drain = async (stream) => {
    while (await stream.read());
  };
  return onRadio(conditions, { sink: drain, source: flood }, async (device, clock) => {
    if (floods.includes('up')) flood(await openTo(device, 'sink')).catch(() => {});
    if (floods.includes('down')) drain(await openTo(device, 'source')).catch(() => {});
    const shell = await openTo(device, 'echo');
    const times = [];
    for (let key = 0; key < KEYSTROKES; key++) {
      await new Promise((resolve) => clock.after(key === 0 ? 1000 : 100.5 + ((key * 37) % 101), resolve));
      const start = clock.now();
      await work({ device, shell });
      times.push((clock.now() - start) / ROUND_TRIP_MS);
    }
    return times;
  });
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const summary = (times) => `mean ${mean(times).toFixed(2)}, worst ${Math.max(...times).toFixed(2)}`;
const typing = ({ shell }) => shell.write(KEYSTROKE).then(() => shell.read());
const asking = ({ device }) => device.savedNetworks();

const table = {};
const note = (row, mtu, figure) => ((table[row] ??= {})[`MTU ${mtu}`] = figure);
for (const mtu of [23, 247]) {
  for (const [name, bytes, seeds, faults] of [
    ['100 KiB', 100 * 1024, 1],
    ['1 MiB', 2 ** 20, 1],
    ['100 KiB, 5% loss and reordering', 100 * 1024, 10, { loss: 0.05, reordering: 0.05 }],
  ]) {
    const meanGoodput = async (time) => {
      const shares = [];
      for (let seed = 1; seed <= seeds; seed++) shares.push(goodput(bytes, await time({ mtu, seed, ...faults }), mtu));
      return mean(shares);
    };
    const push = await meanGoodput(async (conditions) => (await pushByNuskit(bytes, conditions)).ms);
    for (const direction of ['up', 'down']) {
      const stream = await meanGoodput((conditions) => transferMs(bytes, direction, conditions));
      note(`goodput beside a push's, ${direction}, ${name}`, mtu, percent(stream / push));
    }
  }
  for (const floods of [[], ['up'], ['down'], ['up', 'down']]) {
    const load = floods.length === 0 ? 'idle link' : `bulk ${floods.join(' and ')}`;
    note(`round trips for an echo, ${load}`, mtu, summary(await delays(floods, { mtu }, typing)));
    if (floods.length === 1)
      note(`round trips for a request, ${load}`, mtu, summary(await delays(floods, { mtu }, asking)));
  }
}
console.table(table);
