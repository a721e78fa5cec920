import { once } from 'node:events';
import { createServer } from 'node:http';
import fc from 'fast-check';
import { BehaviorSubject, NEVER, of } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { VirtualClock } from '../../../../test/support/virtual-clock.ts';
import { checkOf } from '../../src/backends/checks/reach.ts';
import { AvailabilityPolicy } from '../../src/runtime/availability.ts';
import { checkedOnline } from '../../src/runtime/checked-online.ts';
import { checkOptions } from '../../src/runtime/configuration.ts';

const MINUTE = 60_000;

/** An `offline` agent whose service is up at the minutes for which `isUp` says so. */
function device(isUp, random = () => 0.5) {
  const [clock, link, asked, changes] = [new VirtualClock(), new BehaviorSubject(true), [], []];
  const now = () => clock.now() / MINUTE;
  const run = async () => (
    asked.push(now()),
    isUp(now()) ? { words: 'answers' } : { fault: 'silent', words: 'is out' }
  );
  const shared = { clock, graceMs: MINUTE, log: () => {} };
  const online = checkedOnline({ ...shared, link, checks: [{ label: 'tcp://a:1', run }], random });
  const parts = { available: 'offline', windowMs: 0, network: {}, activity: of('idle'), visits: NEVER };
  const policy = new AvailabilityPolicy({ ...shared, ...parts, online });
  policy.isAvailable.subscribe((isOn) => changes.push([now(), isOn]));
  return { clock, link, asked, changes, policy, minutes: (count) => clock.advance(count * MINUTE) };
}

describe('an offline agent with checks', () => {
  it('accepts clients while its service is down, and asks less often as that lasts', async () => {
    const { changes, asked, minutes, policy, clock } = device((minute) => minute < 9 || minute > 60);
    await minutes(80);
    expect(asked.slice(0, 12)).toEqual([0, 2, 4, 6, 8, 10, 10.25, 10.75, 11.75, 13.75, 17.75, 21.75]);
    expect(changes).toEqual([
      [0, false],
      [11.75, true],
      [62, false],
    ]);
    policy.close();
    expect(clock.pendingTimers).toBe(0);
  });

  it('accepts them at once if its service is down when it starts', async () => {
    const { changes, minutes } = device(() => false);
    await minutes(30);
    expect(changes).toEqual([[0, true]]);
  });

  it('sits out short faults, and short recoveries', async () => {
    const mostlyUp = device((minute) => minute % 10 < 9.5 || minute < 1);
    const lossy = device(() => lossy.asked.length % 3 === 1);
    const mostlyDown = device(() => mostlyDown.asked.length % 2 === 0);
    for (const { minutes } of [mostlyUp, lossy, mostlyDown]) await minutes(300);
    expect([mostlyUp, lossy, mostlyDown].map(({ changes }) => changes)).toEqual([
      [[0, false]],
      [[0, false]],
      [[0, true]],
    ]);
  });

  it('settles on being available, whatever the rhythm in which its service comes and goes', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 25 }), fc.integer({ min: 5, max: 20 }), async (up, down) => {
        const { changes, minutes } = device((minute) => minute % (up + down) < up);
        await minutes(720);
        expect(changes.length).toBeLessThanOrEqual(12);
        expect(changes.at(-1)[1]).toBe(true);
      }),
      { numRuns: 10 },
    ));

  it('asks nothing while it has no network, and little while that flickers', async () => {
    const { link, asked, changes, minutes } = device(() => true);
    for (let second = 0; second < 60; second++) await minutes(1 / 60).then(() => link.next(!link.value));
    expect(asked.length).toBeLessThanOrEqual(5);
    link.next(false);
    asked.length = 0;
    await minutes(60);
    expect([asked, changes.map(([, isOn]) => isOn)]).toEqual([[], [false, true]]);
  });

  it('spreads its rounds by a fifth either way', async () => {
    const [early, late] = [
      device(
        () => true,
        () => 0,
      ),
      device(
        () => true,
        () => 1,
      ),
    ];
    for (const { minutes } of [early, late]) await minutes(3);
    expect([early.asked[1], late.asked[1]]).toEqual([1.6, 2.4]);
  });
});

describe('one check', () => {
  const { signal } = new AbortController();
  async function serve(handler) {
    const server = createServer(handler).listen(0, '127.0.0.1');
    onTestFinished(() => (server.close(), server.closeAllConnections()));
    await once(server, 'listening');
    return { server, host: `127.0.0.1:${server.address().port}` };
  }

  it.each([
    [204, undefined, undefined],
    [401, undefined, undefined],
    [302, '/elsewhere', undefined],
    [301, 'https://127.0.0.1/', undefined],
    [302, 'http://hotel.test/secret', 'portal'],
    [511, undefined, 'portal'],
    [503, undefined, 'server'],
  ])('asks once for the headers, and judges status %i with the location %s', async (status, location, fault) => {
    const asked = [];
    const { host } = await serve(({ method, url }, reply) => {
      asked.push(`${method} ${url}`);
      reply.writeHead(status, location ? { location } : {}).end();
    });
    const result = await checkOf(`http://${host}/health?secret`).run(signal);
    expect([result.fault, asked]).toEqual([fault, ['HEAD /health?secret']]);
    expect(result.words).not.toContain('secret');
  });

  it('falls back on GET, and does not wait for the body', async () => {
    const { host } = await serve(({ method }, reply) =>
      method === 'HEAD' ? reply.writeHead(501).end() : reply.write('…'),
    );
    expect(await checkOf(`http://${host}`).run(signal)).toEqual({ words: 'answers with status 200' });
  });

  it('tells an open port, a silent server, one with no TLS and a closed port apart', async () => {
    const { server, host } = await serve(() => {});
    const faultOf = async (scheme, ms) => (await checkOf(`${scheme}://${host}`, ms).run(signal)).fault;
    expect([await faultOf('tcp'), await faultOf('http', 50), await faultOf('https')]).toEqual([
      undefined,
      'silent',
      'server',
    ]);
    server.close();
    expect([await faultOf('tcp'), await faultOf('http')]).toEqual(['refused', 'refused']);
  });
});

it.each([
  'secret.test',
  'ftp://secret.test',
  'tcp://secret.test',
  'tcp://a:1/secret',
  'tcp://secret@a:1',
  'https:///secret',
  'https://a/ secret',
])('refuses the check %s, and does not repeat it', (address) => {
  expect(() => checkOptions({ checks: [address] })).toThrow(
    /^One of `checks` is not an address that the agent can check\.$/,
  );
});

it('takes up to eight checks', () => {
  const checks = ['https://a.test/b?c', 'http://10.0.0.5', 'tcp://[::1]:80', 'TCP://a.test:8883/'];
  expect(checkOptions({ checks: [...checks, ...checks] }).checks).toHaveLength(8);
  expect(() => checkOptions({ checks: [...checks, ...checks, checks[0]] })).toThrow(/9 `checks`/);
});
