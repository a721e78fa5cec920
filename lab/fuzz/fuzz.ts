// Each target runs in a thread of its own, which this one watches: a parser that hangs cannot time itself.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { TARGETS, tryInput } from './targets.ts';

const MAX_INPUT_CPU_MS = 5000;
const MAX_HEAP_MB = 384;
const MAX_RESIDENT_BYTES = 1e9;

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function work({ name, seconds, seed, folder }) {
  const counts = { accepted: 0, refused: 0, slowestMs: 0 };
  const end = cpuMs() + seconds * 1000;
  do {
    const start = cpuMs();
    counts[await tryInput(name, Atomics.add(seed, 0, 1) + 1, folder)]++;
    counts.slowestMs = Math.max(counts.slowestMs, Math.round(cpuMs() - start));
  } while (cpuMs() < end);
  parentPort.postMessage(counts);
}

async function watch(name, seconds, firstSeed) {
  const seed = new Int32Array(new SharedArrayBuffer(4)).fill(firstSeed - 1);
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-fuzz-'));
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { name, seconds, seed, folder },
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB, stackSizeMb: 1 },
  });
  let last = { seed: seed[0], since: cpuMs() };
  const watchdog = setInterval(() => {
    if (seed[0] !== last.seed) last = { seed: seed[0], since: cpuMs() };
    if (cpuMs() - last.since > MAX_INPUT_CPU_MS) worker.emit('error', new Error('over the cap on time'));
    else if (process.memoryUsage.rss() > MAX_RESIDENT_BYTES) worker.emit('error', new Error('over the cap on memory'));
  }, 100);
  try {
    const [{ accepted, refused, slowestMs }] = await once(worker, 'message');
    console.log(`${name}: ${accepted + refused} inputs, ${accepted} accepted, the slowest ${slowestMs} ms`);
  } catch (error) {
    console.log(`FAILED: npm run fuzz -- 0 ${name} ${seed[0]}\n${error.stack.slice(0, 2000)}`);
    process.exitCode = 1;
  } finally {
    clearInterval(watchdog);
    await worker.on('error', () => {}).terminate();
    rmSync(folder, { recursive: true });
  }
}

if (isMainThread) {
  const [seconds = 30, wanted = '', firstSeed = 1] = process.argv.slice(2);
  const names = Object.keys(TARGETS).filter((name) => name.includes(wanted));
  if (names.length === 0) throw new Error(`The targets are ${Object.keys(TARGETS).join(', ')}.`);
  for (const name of names) await watch(name, Number(seconds), Number(firstSeed));
} else {
  await work(workerData);
}
