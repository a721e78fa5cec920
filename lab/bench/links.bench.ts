// What a link that only reorders, is only slow, or has a short queue costs. Whole encrypted sessions, in virtual time.
import { memoryInbox } from '../../test/support/memory-inbox.ts';
import { createWorld, HOME } from '../../test/support/world.ts';

const SEEDS = 20;
const DELAY_MS = 10;
const TASKS = {
  provision: (device) => device.provision(HOME),
  '10 KiB push': (device) => device.push('file.bin', new Uint8Array(10_240)),
};

async function run(task, link, seed = 1) {
  const world = await createWorld({ files: memoryInbox(), link: { delayMs: DELAY_MS, ...link }, seed });
  const ms = await world.session(async (device) => (await task(device), world.clock.now()));
  return { ms, both: world.packets.length, client: world.packets.filter(({ from }) => from === 'client').length };
}

async function runSeeds(task, link) {
  const runs = [];
  for (let seed = 1; seed <= SEEDS; seed++) runs.push(await run(task, link, seed));
  return runs;
}

for (const mtu of [23, 247]) {
  const push = TASKS['10 KiB push'];
  const ordered = await run(push, { mtu });
  const reordered = [];
  for (const jitterMs of [20, 60, 140]) reordered.push(...(await runSeeds(push, { mtu, jitterMs })));
  const worst = (key) => (Math.max(...reordered.map((figures) => figures[key])) / ordered[key]).toFixed(2);
  console.log(
    `MTU ${mtu}: reordering, at worst: ${worst('client')} times the client's packets, ${worst('both')} both ways`,
  );

  for (const [name, task] of Object.entries(TASKS)) {
    const unpaced = await run(task, { mtu });
    const ratios = [];
    for (const packetsPerSecond of [10, 3]) {
      const { both } = await run(task, { mtu, packetsPerSecond });
      ratios.push(`${(both / unpaced.both).toFixed(2)} times at ${packetsPerSecond} a second`);
    }
    console.log(`MTU ${mtu}: ${name}, ${unpaced.both} packets both ways: ${ratios.join(', ')}`);
  }

  const bigPush = (device) => device.push('file.bin', new Uint8Array(20_000));
  for (const packetsPerSecond of [20, 200]) {
    const unbounded = await run(bigPush, { mtu, packetsPerSecond });
    const ratios = [];
    for (const queueLimit of [2, 3, 4, 8, 16, 32]) {
      const { ms, client } = await run(bigPush, { mtu, packetsPerSecond, queueLimit });
      ratios.push(`${queueLimit}: ${(ms / unbounded.ms).toFixed(2)} (${(client / unbounded.client).toFixed(2)})`);
    }
    console.log(`MTU ${mtu}: 20 kB at ${packetsPerSecond} a second, time (and packets) by queue: ${ratios.join(', ')}`);
  }

  const lossy = await runSeeds(TASKS.provision, { mtu, loss: 0.05, jitterMs: 30 });
  console.log(`MTU ${mtu}: provision at 5% loss: ${Math.round(lossy.reduce((sum, { ms }) => sum + ms, 0) / SEEDS)} ms`);
}
