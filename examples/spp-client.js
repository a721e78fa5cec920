// node spp-client.js ADDRESS LINE...: sends each line to spp-server.js, and prints the answers.
import { createInterface } from 'node:readline';
import { connectSpp, openAdapter } from 'nuskit/bluez';

const [address = '', ...lines] = process.argv.slice(2);
const adapter = await openAdapter();
try {
  const stream = await connectSpp(adapter, address);
  const answers = createInterface({ input: stream })[Symbol.asyncIterator]();
  for (const line of lines) {
    stream.write(`${line}\n`);
    console.log((await answers.next()).value);
  }
} finally {
  await adapter.close();
}
