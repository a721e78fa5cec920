// npm run fuzz -- [SECONDS_EACH] [TARGET] [FIRST_SEED]
import { fileURLToPath, pathToFileURL } from 'node:url';
import { bundleScript } from '../../test/support/bundle-script.js';

await import(pathToFileURL(await bundleScript(fileURLToPath(new URL('fuzz.ts', import.meta.url)))));
