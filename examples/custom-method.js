// An agent with a step of its own: `nuskit call DEVICE claim '{"token": "abcd1234"}'` stores a cloud token.
// With no radio: NUSKIT_CODE=7K3M-9XQD node examples/custom-method.js udp://127.0.0.1:7000
import { writeFile } from 'node:fs/promises';
import { defineMethod, startAgent } from 'nuskit/peripheral';
import * as v from 'valibot';

const claim = defineMethod({
  input: v.object({ token: v.pipe(v.string(), v.minLength(8)) }),
  async handler({ token }) {
    await writeFile('cloud-token', token, { mode: 0o600 });
    return { claimed: true };
  },
});

const listen = process.argv.slice(2);
const agent = await startAgent({
  stateDir: 'nuskit-state',
  code: process.env.NUSKIT_CODE,
  methods: { claim },
  ...(listen.length > 0 && { listen, simulate: [] }),
});
console.log(`ready: ${agent.name} on ${agent.addresses.join(' ')}`);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => agent.close());
