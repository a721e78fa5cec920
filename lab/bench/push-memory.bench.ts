// The peak resident memory of both built commands, for a small push and larger ones. Linux only.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CODE } from '../../test/support/world.ts';

const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;

function start(command, ...args) {
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, `dist/${command}.js`, ...args], {
    env: { ...process.env, NUSKIT_CODE: CODE },
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const peak = once(child, 'close').then(([status]) =>
    status === 0 ? Number(/peak (\d+)/.exec(log)[1]) : Promise.reject(new Error(log)),
  );
  return { child, peak };
}

async function peaksFor(mebibytes) {
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
  const [networks, file] = [join(folder, 'networks.json'), join(folder, 'file.bin')];
  writeFileSync(networks, '[]');
  writeFileSync(file, randomBytes(mebibytes * 2 ** 20));
  const agent = start(
    'nuskit-agent',
    'run',
    '--simulate',
    networks,
    '--state-dir',
    join(folder, 'state'),
    '--listen',
    'udp://127.0.0.1:0',
  );
  const [url] = /udp:\S+/.exec(String(await once(agent.child.stdout, 'data')));
  const client = await start('nuskit', 'push', url, file).peak.finally(() => agent.child.kill());
  const peaks = { client, agent: await agent.peak };
  rmSync(folder, { recursive: true });
  return peaks;
}

const small = await peaksFor(1);
for (const size of [10, 16]) {
  const large = await peaksFor(size);
  const ratios = ['client', 'agent'].map((side) => `${side} ${(large[side] / small[side]).toFixed(2)}`);
  console.log(`peak memory pushing ${size} MiB, over that for 1 MiB: ${ratios.join(', ')}`);
}
