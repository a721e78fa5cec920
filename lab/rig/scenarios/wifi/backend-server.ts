// Runs on the device: serves the real backend to remote-backend.ts.
import { mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { chooseNetworkBackend } from '../../../../packages/peripheral/src/backends/wifi/choose-backend.ts';
import { decode, encode } from './wire.ts';

const send = (message: object) => process.stdout.write(encode(message));
const stateDir = '/var/lib/backend-state';
mkdirSync(stateDir, { recursive: true });
// A shorter wait for a lease than the product's, to keep the scenarios short.
const backend = chooseNetworkBackend({
  stateDir,
  keepJoined: process.argv.includes('--keep-joined'),
  limits: { address: 12_000 },
});
backend.online.subscribe((online) => send({ online }));
let joining = new AbortController();

createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, args } = decode(line);
  if (method === 'abort') return joining.abort();
  if (method === 'join') {
    joining = new AbortController();
    args.push({ signal: joining.signal, onStep: (step) => send({ step }) });
  }
  backend[method](...args).then(
    (result) => send({ id, result, name: backend.name }),
    (error) => send({ id, error }),
  );
  if (method === 'close') process.stdin.destroy();
});
