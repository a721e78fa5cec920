import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connectOver } from '@nuskit/client/portable';
import { createMemoryLinks, linkFromStream, systemClock, utf8 } from '@nuskit/protocol';
import { TextConsole } from '../../packages/peripheral/src/access/console/text-console.ts';
import { CODE, createWorld, failureOf, HOME, OLD } from '../support/world.ts';

const CONSOLE_CODE = 'H4TR-82WB';
const WRONG = 'ZZZZ-4444';

async function consoleWorld(options) {
  const world = await createWorld(options);
  const { clock, agent } = world;
  const textConsole = new TextConsole(agent, { code: () => CONSOLE_CODE, clock, log: (_, m) => world.logged.push(m) });
  function dial(peer = 'phone') {
    const pair = createMemoryLinks({ clock, mtu: 23 });
    textConsole.accept(Object.assign(pair.device, { peer }));
    return pair;
  }
  function person(peer) {
    const pair = dial(peer);
    const phone = { pair, screen: '', isConnected: true };
    // Each notification by itself, as terminal apps decode them.
    pair.client.packets.subscribe((packet) => (phone.screen += Buffer.from(packet).toString()));
    pair.client.closed.then(() => (phone.isConnected = false));
    phone.type = async (line, ending = '\r\n') => {
      const from = phone.screen.length;
      const bytes = utf8(line + ending);
      for (let at = 0; at < bytes.length; at += 20) pair.client.send(bytes.subarray(at, at + 20));
      await clock.advance(ending ? 100 : 5000);
      return phone.screen.slice(from);
    };
    return phone;
  }
  async function unlocked(peer) {
    const phone = person(peer);
    expect(await phone.type(CONSOLE_CODE)).toContain('Unlocked');
    return phone;
  }
  const client = (peer, code = CODE) => clock.run(world.connect({ code, dial: async () => dial(peer).client }));
  const joined = async () => Buffer.from((await world.network.status()).ssid ?? []).toString();
  return { ...world, textConsole, dial, person, unlocked, client, joined };
}

describe('the text console', () => {
  it('greets a silent peer with its warning, and answers nothing but help before the code', async () => {
    const world = await consoleWorld();
    const phone = world.person();
    await world.clock.advance(1500);
    expect(phone.screen).toContain('not encrypted');
    expect(await phone.type('HELP')).toContain('wifi "My Net" password');
    for (const line of ['scan', 'status', 'wifi "Home Net" correct horse']) {
      expect(await phone.type(line)).toMatch(/^Locked\. .*\r\n$/);
    }
    expect(await phone.type(CODE)).toContain('Wrong code');
    expect(await world.joined()).toBe('');
  });

  it.for(['\n', '\r', '\r\n', ''])('joins a network with lines that end in %j, and repeats no secret', async (end) => {
    const world = await consoleWorld();
    const phone = world.person();
    expect(await phone.type('Code h4tr 82wb', end)).toContain('Unlocked');
    expect(await phone.type('Scan', end)).toMatch(/#\d "Home Net" wpa2 -\d+ dBm/);
    expect(await phone.type('WiFi “Home Net” correct horse', end)).toMatch(/Connected to "Home Net"[^]*Saved/);
    expect(await phone.type('status', end)).toMatch(/Address: \d+\./);
    expect(await world.joined()).toBe(HOME.ssid);
    expect(phone.screen + world.logged.join()).not.toMatch(/horse|h4tr|82wb/i);
  });

  it('does not repeat a password that was typed in the wrong place', async () => {
    const phone = await (await consoleWorld()).unlocked();
    for (const line of ['hunter2hunter2', 'wifi hunter2hunter2', 'wifi hunter2hunter2 "Home Net"', 'wifi "hunter2']) {
      expect(await phone.type(line)).toMatch(/\w/);
    }
    expect(phone.screen).not.toContain('hunter2');
  });

  it("sees through a phone's punctuation, in either direction", async () => {
    const networks = [
      { ssid: "Bob's Net", password: "it's--plain" },
      { ssid: 'Zoë’s iPhone', password: 'it’s curly' },
      { ssid: 'Attic', password: 'out of sight', hidden: true },
    ];
    const world = await consoleWorld({ networks });
    const phone = await world.unlocked();
    await phone.type('wifi “Bob’s Net” it’s—plain');
    expect(await world.joined()).toBe("Bob's Net");
    expect(await phone.type(`wifi "Zoë's iPhone" it’s curly`)).toContain('Connected to "Zoë’s iPhone"');
    await phone.type('hidden Attic "out of sight"');
    expect(await world.joined()).toBe('Attic');
  });

  it('joins by number a network whose name cannot be typed, and shows that name as text', async () => {
    const world = await consoleWorld({
      networks: [{ ssid: Buffer.from('ff1b5b324a', 'hex'), password: HOME.password }],
    });
    const phone = await world.unlocked();
    expect(await phone.type('wifi #1 correct horse')).toContain('no network of that number');
    expect(await phone.type('scan')).toContain('#1 "\\xff\\x1b[2J"');
    expect(await phone.type('wifi #1 correct horse')).toContain('Saved');
  });

  it('rolls back after the link has dropped, and tells why at the next status', async () => {
    const world = await consoleWorld({ networks: [{ ...HOME, joinMs: 3000 }, OLD] });
    const phone = await world.unlocked();
    await phone.type('wifi "Old Net" battery staple');
    await phone.type('wifi "Home Net" wrong horse');
    phone.pair.cut();
    await world.clock.advance(30_000);
    expect(await (await world.unlocked()).type('status')).toMatch(/Connected to "Old Net"[^]*\[wrong-password\]/);
  });

  it('throttles guesses, also at the right code', async () => {
    const world = await consoleWorld();
    const phone = world.person();
    for (let guess = 0; guess < 5; guess++) expect(await phone.type(WRONG)).toContain('Wrong code');
    expect(await phone.type(CONSOLE_CODE)).toContain('Too many wrong codes');
    await world.clock.advance(4000);
    expect(await phone.type(CONSOLE_CODE)).toContain('Unlocked');
  });

  it('does not forgive guesses at the setup code for a right console code', async () => {
    const world = await consoleWorld();
    const { throttle } = world.agent.gate;
    for (let guess = 0; guess < 9; guess++) throttle.count('phone');
    await world.clock.advance(10_000);
    await world.unlocked('phone');
    expect(throttle.penaltyOf('phone')).toBeGreaterThan(20_000);
  });

  it('holds the one session from the code until it leaves', async () => {
    const world = await consoleWorld();
    const phone = await world.unlocked();
    expect(await failureOf(world.client('laptop'))).toMatchObject({ code: 'busy' });
    await phone.type('exit');
    expect(phone.isConnected).toBe(false);
    expect((await world.client('laptop')).name).toBe('test-device');
  });

  it("says nothing during a client's session that the client would take for data", async () => {
    const world = await consoleWorld();
    const laptop = world.dial('laptop');
    const device = await world.clock.run(world.connect({ dial: async () => laptop.client, reconnectMs: 0 }));
    const phone = world.person();
    // Every subscriber hears a notification.
    const heard = [];
    phone.pair.client.packets.subscribe((packet) => (heard.push(packet), laptop.device.send(packet)));
    for (const line of ['help', CONSOLE_CODE]) expect(await phone.type(line)).toBe('🚫 Busy. Wait.\r\n');
    expect(heard.map(([first]) => first)).toEqual([0xf0, 0xf0]);
    expect(await world.clock.run(device.status())).toMatchObject({ simulated: true });
  });

  it('hangs up on a stranger, on an idle user and when it closes, and leaves no timer', async () => {
    const world = await consoleWorld();
    const [stranger, user] = [world.person('stranger'), await world.unlocked()];
    await world.clock.advance(91_000);
    expect([stranger.isConnected, user.isConnected]).toEqual([false, true]);
    await world.clock.advance(300_000);
    expect(user.isConnected).toBe(false);

    const crowd = Array.from({ length: 20 }, (_, at) => world.person(`peer ${at}`));
    await crowd.at(-1).type('unfinis', '');
    expect(crowd.filter(({ isConnected }) => isConnected)).toHaveLength(16);
    await world.textConsole.close();
    expect(world.clock.pendingTimers).toBe(0);
  });

  it('changes nothing and stays text, whatever is typed without the code', async () => {
    const words = fc.constantFrom('wifi "Home Net" correct horse', 'scan', 'code ', '\n', '\r', '\b').map(utf8);
    const noise = fc.uint8Array({ max: 0xf7, maxLength: 20 });
    await fc.assert(
      fc.asyncProperty(fc.array(fc.oneof(words, noise), { maxLength: 30 }), async (writes) => {
        const world = await consoleWorld();
        const phone = world.person();
        for (const bytes of writes)
          for (const part of [bytes.slice(0, 20), bytes.slice(20)]) phone.pair.client.send(part);
        await world.clock.advance(100_000);
        expect(phone.screen).not.toMatch(/Home Net|Unlocked|internal|(?![\r\n])\p{Cc}/u);
        expect([phone.isConnected, await world.joined(), world.clock.pendingTimers]).toEqual([false, '', 0]);
      }),
      { numRuns: 40 },
    );
  });

  it('tells a client from a person on a byte stream', async () => {
    const { agent } = await createWorld({ clock: systemClock });
    const textConsole = new TextConsole(agent, { code: () => CONSOLE_CODE });
    const server = createServer((socket) => textConsole.acceptStream(socket, 'peer')).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => agent.close().then(() => (server.close(), textConsole.close())));
    const dial = () => connect(server.address().port, '127.0.0.1');

    const typed = dial().setEncoding('utf8');
    typed.write(`${CONSOLE_CODE}\nwifi "Home Net" correct horse\nexit\n`);
    expect((await typed.toArray()).join('')).toMatch(/not encrypted[^]*Saved\.\r\nGoodbye/);
    const device = await connectOver(async () => linkFromStream(dial(), 'device'), { code: CODE });
    expect((await device.status()).wifi.ssid).toBe(HOME.ssid);
    await device.close();
  });
});
