import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { acceptPairing, connectL2cap, connectSpp, serveSpp } from '@nuskit/bluez';
import { noDbusDaemon, noKoffi, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';
import { bluezError } from '../../../test/support/fake-bluez/object.ts';

vi.mock('../src/classic/direct.ts', async (original) =>
  (await import('./no-bluetooth-sockets.ts')).without(await original()),
);

describe.skipIf(noDbusDaemon || noKoffi)('SPP', () => {
  const world = useFakeBluez();

  async function connected() {
    const host = await world.open('hci1');
    const server = await serveSpp(host, { name: 'A <b>' });
    await host.advertise({});
    const guest = await world.open('hci0');
    const accepted = firstValueFrom(server.connections);
    const near = await connectSpp(guest, host.address);
    return { near, far: await accepted, server, host, guest };
  }

  it('carries 1 MiB intact, holds back a writer, and ends in order', async () => {
    const { near, far, host, guest } = await connected();
    expect([near.peer, far.peer]).toEqual([host.address, guest.address]);
    const sent = randomBytes(1024 * 1024);
    near.end(sent);
    await expect.poll(() => far.readableLength).toBeGreaterThan(0);
    expect(near.writableLength).toBeGreaterThan(0);
    expect(Buffer.concat(await far.toArray()).equals(sent)).toBe(true);
    await expect.poll(() => near.closed).toBe(true);
  });

  it('fails a write that the peer left before taking', async () => {
    const { near, far } = await connected();
    near.write(Buffer.alloc(4 * 1024 * 1024));
    far.destroy();
    expect((await once(near, 'error'))[0]).toMatchObject({ code: 'link-lost' });
  });

  it('is connectable only while it serves, and ends its streams when it closes', async () => {
    const { near, server } = await connected();
    const { values } = world.bluez.adapters[1].properties;
    expect(values).toMatchObject({ Connectable: true, Discoverable: false });
    expect(world.bluez.profiles.registered[0].options).toMatchObject({
      Name: 'A &#60;b&#62;',
      RequireAuthorization: false,
    });
    await Promise.all([server.close(), once(near, 'close')]);
    expect(values.Connectable).toBe(false);
    expect(world.bluez.profiles.registered).toEqual([]);
  });

  it('tries a refused connection again, but not for ever', async () => {
    const refusals = (length) => Array.from({ length }, () => bluezError('Failed', 'br-connection-refused'));
    world.bluez.quirks.failures.ConnectProfile = refusals(2);
    const { near, host, guest } = await connected();
    await once(near.end(), 'close');
    world.bluez.quirks.failures.ConnectProfile = refusals(3);
    await expect(connectSpp(guest, host.address)).rejects.toMatchObject({
      code: 'not-authorised',
      hint: expect.stringContaining('forget the pairing on both sides'),
    });
  });

  it("clears the capability that an agent leaves behind, even just after the server's start", async () => {
    const host = await world.open('hci1');
    await serveSpp(host);
    await (await acceptPairing(await world.open('hci0'), {})).close();
    const registrations = () => world.bluez.calls.filter((call) => call === 'agents RegisterAgent').length;
    await expect.poll(registrations).toBe(3);
  });

  it('names what is wrong', async () => {
    const { host, guest } = await connected();
    await expect(connectSpp(guest, host.address)).rejects.toMatchObject({ code: 'busy' });
    await expect(connectSpp(guest, host.address, { uuid: 'dead' })).rejects.toMatchObject({
      code: 'service-not-found',
    });
    await expect(connectSpp(guest, '11:00:00:00:00:01', { timeoutMs: 50 })).rejects.toMatchObject({
      code: 'device-not-found',
    });
    await expect(serveSpp(host)).rejects.toThrow('Service 1101 is already in use');
    await expect(serveSpp(host, { channel: 31 })).rejects.toThrow('not an RFCOMM channel');
    await expect(connectL2cap(guest, host.address, { psm: 0x1101 })).rejects.toThrow('not an L2CAP PSM');
  });
});
