import { connectBus, DBusError, ObjectMirror, RemoteInterface, variant } from '@nuskit/dbus';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { syncBus } from '../../../test/support/bus-daemon.ts';
import { noDbusDaemon, startPrivateBus } from '../../../test/support/private-bus.ts';
import { Decoder, encode } from '../src/codec.ts';

describe('the D-Bus codec', () => {
  it('gives back what was sent, wherever the stream is cut', () => {
    const bytes = fc.uint8Array({ maxLength: 40 }).map((value) => variant('ay', value));
    const body = fc.tuple(
      fc.dictionary(fc.nat(0xffff).map(String), bytes, { noNullPrototype: true }),
      fc.array(fc.tuple(fc.string({ unit: 'grapheme' }), fc.integer(), fc.bigInt(0n, 2n ** 63n))),
    );
    fc.assert(
      fc.property(fc.array(body, { maxLength: 4 }), fc.integer({ min: 1, max: 200 }), (bodies, step) => {
        const encoded = bodies.map((body) => encode({ type: 2, serial: 1, signature: 'a{qv}a(sit)', body })[0]);
        const stream = Buffer.concat(encoded);
        const decoder = new Decoder();
        const decoded = [];
        for (let at = 0; at < stream.length; at += step) decoded.push(...decoder.push(stream.subarray(at, at + step)));
        expect(decoded.map((message) => message.body)).toEqual(bodies);
      }),
    );
  });

  it('keeps values out of its errors', () => {
    const send = () => encode({ type: 1, serial: 1, member: 'Join', signature: 's', body: [['hunter2']] });
    expect(send).toThrow('The values for Join do not fit the signature "s".');
  });
});

it.each(['unix:path=/nonexistent/bus', 'nonsense'])('says that there is no bus at %s', async (address) => {
  await expect(connectBus({ address })).rejects.toMatchObject({
    code: 'no-bus',
    message: expect.stringContaining(address),
  });
});

describe.skipIf(noDbusDaemon)('a bus', () => {
  let daemon, server, client, remote;
  beforeEach(async () => {
    daemon = await startPrivateBus();
    server = await daemon.connect('test.Server');
    client = await daemon.connect();
    remote = new RemoteInterface(client, 'test.Server', '/a', 'test.A');
  });
  afterEach(() => daemon.stop());

  const offer = (methods, options?) => server.objects.export('/a', { 'test.A': { methods } }, options);
  const never = { Wait: { run: () => new Promise(() => {}) } };

  it('tells a method its caller, and checks the arguments', async () => {
    offer({ Greet: { in: 's', out: 's', run: ([word], caller) => [`${word} ${caller}`] } });
    expect(await remote.call('Greet', 's', ['hello'])).toEqual([`hello ${client.name}`]);
    await expect(remote.call('Greet', 'u', [1])).rejects.toThrow('Greet takes "s".');
    await expect(remote.call('constructor')).rejects.toThrow('There is no method');
  });

  it('sends a DBusError as it is, and nothing of any other error', async () => {
    offer({
      Refuse: { run: () => Promise.reject(new DBusError('test.Error.No', 'no')) },
      Crash: { run: () => Promise.reject(new Error('secret')) },
    });
    await expect(remote.call('Refuse')).rejects.toMatchObject({ errorName: 'test.Error.No', message: 'no' });
    await expect(remote.call('Crash')).rejects.toMatchObject({ message: 'The call failed.' });
  });

  it('refuses callers other than the one named', async () => {
    offer({ Do: { run() {} } }, { onlyFrom: ':9.9' });
    await expect(remote.call('Do')).rejects.toMatchObject({ errorName: 'org.freedesktop.DBus.Error.AccessDenied' });
  });

  it('ends a call on a timeout, on an abort, and when the bus dies', async () => {
    offer(never);
    await expect(remote.call('Wait', '', [], { timeoutMs: 1 })).rejects.toThrow('Wait got no answer');
    const signal = AbortSignal.timeout(1);
    await expect(remote.call('Wait', '', [], { signal })).rejects.toMatchObject({ code: 'timeout' });
    const waiting = remote.call('Wait').catch((error) => error);
    await daemon.stop();
    expect(await waiting).toMatchObject({ code: 'no-bus' });
    expect(await client.closed).toMatchObject({ code: 'no-bus' });
  });

  it('hears a signal caused by the very next call, and releases its rules', async () => {
    offer({ Ring: { run: () => server.objects.emit('/a', 'test.A', 'Rang', 'v', [variant('u', 7)]) } });
    const heard = [];
    const subscription = remote.signals('Rang').subscribe((values) => heard.push(values));
    await remote.call('Ring');
    expect(heard).toEqual([[7]]);
    expect(await daemon.matchRules(client)).toBeGreaterThan(0);
    subscription.unsubscribe();
    expect(await daemon.matchRules(client)).toBe(0);
  });

  it('ignores a signal from anyone but the owner', async () => {
    const heard = [];
    remote.signals('Rang').subscribe((values) => heard.push(values));
    await syncBus(client);
    const other = await daemon.connect();
    other.objects.export('/a', {}, { onlyFrom: client.name });
    other.objects.emit('/a', 'test.A', 'Rang', 's', ['other']);
    await syncBus(other);
    server.objects.emit('/a', 'test.A', 'Rang', 's', ['owner']);
    await expect.poll(() => heard).toEqual([['owner']]);
  });

  it("follows a name's owner", async () => {
    const owners = [];
    client.owner('test.Server').subscribe((owner) => owners.push(owner));
    await syncBus(client);
    server.close();
    await expect.poll(() => owners).toEqual([server.name, undefined]);
    const next = await daemon.connect('test.Server');
    await expect.poll(() => owners).toEqual([server.name, undefined, next.name]);
  });

  it('mirrors an object manager', async () => {
    const withLevel = (level) => ({ 'test.A': { properties: () => ({ Level: variant('n', level) }) } });
    server.objects.export('/', {}, { manager: true });
    const withdraw = server.objects.export('/a', withLevel(-1));
    const mirror = await ObjectMirror.open(client, 'test.Server', '/');
    expect(await remote.get('Level')).toBe(-1);
    expect(mirror.all('test.A')).toEqual([['/a', { Level: -1 }]]);
    server.objects.export('/b', withLevel(2));
    server.objects.emitChanged('/never/seen', 'test.A', { Level: variant('n', 0) });
    server.objects.emitChanged('/b', 'test.A', { Level: variant('n', 3) });
    withdraw();
    await expect.poll(() => mirror.all('test.A')).toEqual([['/b', { Level: 3 }]]);
  });
});
