import { expect, it } from 'vitest';
import { VirtualClock } from '../../../test/support/virtual-clock.ts';
import { defineMethod } from '../src/agent/methods/custom-methods.ts';
import { MethodRunner } from '../src/agent/methods/method-runner.ts';

it('does not log a method that stops the agent as a failure', async () => {
  const logged = [];
  const restart = defineMethod({ handler: () => new Promise(() => runner.close()) });
  const runner = new MethodRunner(new Map([['restart', restart]]), new VirtualClock(), (...line) => logged.push(line));
  await expect(runner.run('restart', null, new AbortController().signal)).rejects.toMatchObject({
    code: 'interrupted',
  });
  expect(logged).toEqual([['info', 'method "restart" was cut short: the agent is stopping']]);
});
