// Aborted, repeated and crowded calls, between today's code and each release's.
import { sleep } from '@nuskit/protocol';
import { beforeAll, describe, expect, it } from 'vitest';
import { abortAtRandom, OPERATIONS, withScene } from '../support/aborts.ts';
import { hasReleases, loadRelease, RELEASES } from '../support/released.ts';
import { failureOf } from '../support/world.ts';

describe.skipIf(!hasReleases).each(RELEASES)('release %s', (commit) => {
  let release;
  beforeAll(async () => void (release = await loadRelease(commit)));

  // No release can reboot.
  it.each(Object.keys(OPERATIONS).filter((name) => OPERATIONS[name].effect && name !== 'reboot'))(
    "its agent does what today's client reports of an aborted %s",
    async (name) => {
      const options = {
        agent: release,
        rounds: Number(process.env.ROUNDS ?? 3),
        mayBeUnknown: name.startsWith('call'),
      };
      expect(await abortAtRandom(OPERATIONS[name], options)).toContain('cancelled');
    },
  );

  it('its agent is too old to diagnose, and the error says what to use instead', () =>
    withScene({ agent: release }, async (device) => {
      const { code, message, hint } = await failureOf(device.diagnose());
      expect([code, message + hint]).toEqual(['unknown-method', expect.stringMatching(/too old.*nuskit status/)]);
      expect((await device.status()).wifiFailure).toBeNull();
    }));

  it('its agent runs a call once for each request id, and takes a crowd of calls', () =>
    withScene({ agent: release, link: { mtu: 517, delayMs: 5 } }, async (device, scene) => {
      const call = () => device.call('heedful', null, { requestId: '5c'.repeat(16) });
      expect([await call(), await call()]).toEqual([1, 1]);
      await Promise.all(Array.from({ length: 50 }, () => device.call('large', 200)));
      expect([scene.runs, scene.pairs.length]).toEqual([51, 1]);
    }));

  it("its client learns from today's agent what a cancelled or failed method did", () =>
    withScene({ client: release }, async (device, scene) => {
      function cancelled(name) {
        const stop = new AbortController();
        scene.clock.after(200, () => stop.abort());
        return device.call(name, null, { signal: stop.signal });
      }
      expect([(await failureOf(cancelled('heedful'))).code, await cancelled('heedless')]).toEqual(['cancelled', 1]);
      scene.handler = () => Promise.reject(new Error('📡'.slice(1)));
      expect((await failureOf(device.call('custom'))).code).toBe('method-failed');
      await sleep(1000, scene);
      expect([scene.runs, scene.pairs.length]).toEqual([1, 1]);
    }));
});
