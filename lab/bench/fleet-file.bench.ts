// A dry run of 99,000 rows, beside the first release's. NUSKIT_RELEASE names the folder of a built copy of that release.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatSetupCode, generateSetupCode } from '@nuskit/protocol';
import { odsContent, xlsxParts, zip } from '../../test/support/fleet/workbooks.ts';

const RUNS = Number(process.env.NUSKIT_RUNS ?? 3);
const ROWS = [
  ['device', 'code', 'ssid', 'password', 'hostname'],
  ...Array.from({ length: 99_000 }, (_, at) => [
    `pole-${at}`,
    formatSetupCode(generateSetupCode()),
    'Yard',
    'lantern 42',
    `host-${at}`,
  ]),
];
const FILES = {
  'fleet.csv': () => ROWS.map((row) => `${row.join()}\r\n`).join(''),
  'titled.csv': () => `Poles\r\n${FILES['fleet.csv']()}`,
  'fleet.xlsx': () => zip(xlsxParts({ rows: ROWS }), 1),
  'fleet.ods': () => zip({ 'content.xml': odsContent(ROWS) }, 1),
};
const REPORT_USAGE = `data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))`;

/** The best of several runs: processor time, which a busy machine changes least, and peak memory. */
function measure(root, file) {
  const runs = Array.from({ length: RUNS }, () => {
    const args = ['--import', REPORT_USAGE, join(root, 'dist/nuskit.js'), 'fleet', file, '--dry-run'];
    const { status, stderr } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    if (status !== 0) throw new Error(stderr.toString());
    return JSON.parse(stderr.toString());
  });
  const seconds = Math.min(...runs.map((run) => run.userCPUTime + run.systemCPUTime)) / 1e6;
  return { seconds, megabytes: Math.min(...runs.map((run) => run.maxRSS)) / 1024 };
}

const folder = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
const release = process.env.NUSKIT_RELEASE;
try {
  for (const [name, make] of Object.entries(FILES)) {
    const file = join(folder, name);
    writeFileSync(file, make());
    const now = measure('.', file);
    const before = release && !name.endsWith('.ods') ? measure(release, file) : undefined;
    const beside = (key) => (before ? ` (${(now[key] / before[key]).toFixed(2)} times the release's)` : '');
    console.log(
      `${name}: ${now.seconds.toFixed(1)} s${beside('seconds')}, ${now.megabytes.toFixed(0)} MB${beside('megabytes')}`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
