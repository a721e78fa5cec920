// Loaded into the agent with `node --import`. A step is the moment before or after a file is renamed into place: the
// only moments at which what a restart finds on the disk changes. At step FAIL_AT the process kills itself, or with
// FAIL_WITH every write from there on fails with that error.
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const { FAIL_AT, FAIL_WITH } = process.env;
const { rename } = fs;
let steps = 0;

function step() {
  if (++steps < Number(FAIL_AT)) return;
  if (FAIL_WITH) throw Object.assign(new Error(FAIL_WITH), { code: FAIL_WITH });
  process.kill(process.pid, 'SIGKILL');
}

fs.rename = async (...paths) => {
  step();
  await rename(...paths);
  step();
};
syncBuiltinESMExports();
