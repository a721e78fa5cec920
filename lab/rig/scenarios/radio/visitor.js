// A laptop that takes one errand a line, since Node takes seconds to start here. It answers each with a line of JSON.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { connectGatt, connectNus, connectSpp, openAdapter } from 'nuskit/bluez';
import { connect } from 'nuskit/client';

async function using(opening, work) {
  const opened = await opening;
  try {
    return await work(opened);
  } finally {
    await opened.close();
  }
}
const withDevice = (target, work) => using(connect(target, { code: process.env.NUSKIT_CODE }), work);

/** What a serial line answers to a line of text. */
const answerOn = (open) => (address) =>
  using(openAdapter(), async (adapter) => {
    const stream = await open(adapter, address);
    stream.on('error', () => {}).write('hello\n');
    return String(await once(stream, 'data'));
  });

const errands = {
  status: (target) => withDevice(target, async (device) => Boolean((await device.status()).wifi)),
  /** Cuts the link below BlueZ, between two requests. */
  drop: (target) =>
    withDevice(target, async (device) => {
      await device.status();
      execFileSync('hcitool', ['ledc', /LE \S+ handle (\d+)/.exec(execFileSync('hcitool', ['con']))[1]]);
      return Boolean((await device.status()).wifi);
    }),
  services: (address) =>
    using(openAdapter(), async (adapter) => (await connectGatt(adapter, address)).services.map(({ uuid }) => uuid)),
  nus: answerOn(connectNus),
  spp: answerOn(connectSpp),
};

for await (const line of createInterface({ input: process.stdin })) {
  const [errand, target] = line.split(' ');
  const result = await errands[errand](target).catch(({ code, message, hint }) => ({ code, message, hint }));
  console.log(`answer ${JSON.stringify(result)}`);
}
