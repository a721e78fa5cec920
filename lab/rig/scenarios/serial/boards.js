// Becomes each board that is named on standard input. `NAME dual` also advertises Classic support, and `none` is silent.
import { createInterface } from 'node:readline';
import { openAdapter } from '@nuskit/bluez';
import { serveBoard } from '../../../../test/support/boards.ts';

let adapter;
console.log('ready');
for await (const line of createInterface({ input: process.stdin })) {
  const [name, dual] = line.split(' ');
  await adapter?.close();
  adapter = await openAdapter();
  if (dual) await adapter.configure({ discoverable: true, discoverableTimeoutMs: 600_000 });
  if (name !== 'none') await serveBoard(adapter, name);
  console.log(`serving ${line}`);
}
await adapter?.close();
