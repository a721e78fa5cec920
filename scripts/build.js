// Builds dist/. `--types` adds the declarations, which take longer than all the rest.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleForNode } from './build/node.js';
import { writeNotices } from './build/notices.js';
import { emitTypes } from './build/types.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

writeNotices([await bundleForNode()], 'dist/THIRD-PARTY-LICENSES.txt');
if (process.argv.includes('--types')) emitTypes();
