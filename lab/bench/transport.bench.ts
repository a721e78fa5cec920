// nuskit beside Matter's Bluetooth transport, on the same modelled link, in virtual time. It also draws the plot.
import { writeFileSync } from 'node:fs';
import { createWorld, HOME } from '../../test/support/world.ts';
import { plotGoodput } from './plot.ts';
import { goodput, INTERVAL_MS } from './radio-model.ts';
import { pushByNuskit, sendByBtp } from './transfers.ts';

const PUSH_BYTES = 100 * 1024;
const SEEDS = 30;
const LOSSES = [0, 0.005, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3];
const percent = (share) => `${(share * 100).toFixed(1)}%`;

async function meanGoodput(transfer, mtu, loss) {
  const seeds = loss === 0 ? 1 : SEEDS;
  let sum = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    sum += goodput(PUSH_BYTES, (await transfer(PUSH_BYTES, { mtu, loss, reordering: loss, seed })).ms, mtu);
  }
  return sum / seeds;
}

async function roundTripsToResult(mtu) {
  // A link with delay alone, so that the time to clock the packets out is not counted as waiting.
  const world = await createWorld({ link: { mtu, delayMs: INTERVAL_MS } });
  const provision = async (connected) => (await connected.provision(HOME), world.clock.now());
  return (await world.session(provision)) / (2 * INTERVAL_MS);
}

const series = [];
for (const mtu of [23, 247]) {
  const [ours, theirs] = [await pushByNuskit(10_240, { mtu }), await sendByBtp(10_240, { mtu })];
  console.log(
    `MTU ${mtu}: client packets for 10 KiB: nuskit ${ours.packets} (whole session), BTP ${theirs.packets} (bare bytes)`,
  );
  console.log(`MTU ${mtu}: first packet to result: ${await roundTripsToResult(mtu)} round trips`);
  for (const [name, transfer, colour] of [
    ['nuskit', pushByNuskit, '#0b62c4'],
    ['BTP', sendByBtp, '#c2410c'],
  ]) {
    const points = [];
    for (const loss of LOSSES) points.push([loss, await meanGoodput(transfer, mtu, loss)]);
    const [clean, lossy] = [0, 0.05].map((loss) => new Map(points).get(loss));
    console.log(
      `MTU ${mtu}: goodput of ${name}: ${percent(clean)}; with 5% loss and reordering, ${percent(lossy / clean)} of that`,
    );
    series.push({ label: `${name}, MTU ${mtu}`, colour, dashed: mtu === 23, points });
  }
}
writeFileSync('docs/images/goodput.svg', plotGoodput(series));
