// classic-client ADDRESS JOBS: each job is [protocol, options, size, 'pour'?], and has that many bytes echoed.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connectL2cap, connectSpp, openAdapter } from 'nuskit/bluez';

const [address, jobs] = process.argv.slice(2);
const adapter = await openAdapter();

async function run([protocol, options, size, pour]) {
  const stream = await (protocol === 'spp' ? connectSpp : connectL2cap)(adapter, address, options);
  const sent = randomBytes(size);
  if (pour) return once(stream.end(sent), 'close').then(() => 'poured');
  stream.write(sent);
  const chunks = [];
  let length = 0;
  stream.on('data', (chunk) => {
    chunks.push(chunk);
    if ((length += chunk.length) >= size) stream.end();
  });
  await once(stream, 'close', { signal: AbortSignal.timeout(20_000 + size / 4) });
  return sent.equals(Buffer.concat(chunks)) ? 'intact' : 'damaged';
}

for (const job of JSON.parse(jobs))
  console.log(await run(job).catch((error) => (console.error(error.message, error.cause?.message), error.code)));
await adapter.close();
