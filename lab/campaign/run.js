// npm run campaign -- [SESSIONS] [FIRST_SEED]
import { fileURLToPath, pathToFileURL } from 'node:url';
import { bundleScript } from '../../test/support/bundle-script.js';

await import(pathToFileURL(await bundleScript(fileURLToPath(new URL('main.ts', import.meta.url)))));
