// A model of the time from starting `nuskit provision NAME` to its first request. No product code runs here.
// The intervals and the counts are those that btmon shows in the rig, for a Linux laptop and the packaged agent.
import { seededRandom } from '@nuskit/protocol';

const RUNS = 20_000;
const MISSED = 0.3;
/** Assumed, and the same for both: starting Node, and reaching BlueZ. */
const START_MS = 500;
/** Bluetooth adds up to this much at random to every advertising interval. */
const ADVERTISING_DELAY_MS = 10;
/** A request leaves in one connection event, and its response in the next. */
const EVENTS_A_ROUND_TRIP = 2;
const HANDSHAKE_ROUND_TRIPS = 1;
const LAPTOP_INTERVAL_MS = 50;
/** The device's request, the laptop's answer, and the six events that must pass before a new interval holds. */
const EVENTS_TO_UPDATE = 8;

/** `advertisements`: one for each scan, one for the kernel's own scan, and one to connect to. */
const VERSIONS = {
  '0.1': { advertisingMs: 1280, advertisements: 4, intervalMs: 50, requests: { first: 19, later: 7 } },
  today: { advertisingMs: 152.5, advertisements: 3, intervalMs: 30, requests: { first: 19, later: 8 } },
};

function timeToConnect({ advertisingMs, advertisements }, chance) {
  let ms = -chance() * advertisingMs;
  for (let heard = 0; heard < advertisements; heard += Number(chance() >= MISSED)) {
    ms += advertisingMs + chance() * ADVERTISING_DELAY_MS;
  }
  return ms;
}

function timeConnected({ intervalMs, requests }, visit) {
  const events = (requests[visit] + HANDSHAKE_ROUND_TRIPS) * EVENTS_A_ROUND_TRIP;
  const early = Math.min(events, EVENTS_TO_UPDATE);
  return early * LAPTOP_INTERVAL_MS + (events - early) * intervalMs;
}

const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;

for (const visit of ['first', 'later']) {
  const [before, now] = Object.entries(VERSIONS).map(([name, version]) => {
    const chance = seededRandom(1);
    const fixed = START_MS + timeConnected(version, visit);
    const times = Array.from({ length: RUNS }, () => fixed + timeToConnect(version, chance)).sort((a, b) => a - b);
    const mean = times.reduce((sum, ms) => sum + ms) / RUNS;
    console.log(`${visit} visit, ${name}: mean ${seconds(mean)}, 95% within ${seconds(times[RUNS * 0.95])}`);
    return mean;
  });
  console.log(`${visit} visit: ${(now / before).toFixed(2)} of the time`);
}
