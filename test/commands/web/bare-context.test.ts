// The built `nuskit/browser` where JavaScript has only the globals that docs/web.md names, as under React Native.
import { webcrypto } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { build } from 'esbuild';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { createMemoryLinks, NUS } from '@nuskit/protocol';
import { ROOT } from '../../support/commands.ts';
import { heldWifi, ssidOf } from '../../support/web/held-wifi.ts';
import { CODE, failureOf, HOME } from '../../support/world.ts';

const LABEL = `https://example.com/#name=porch%20light&code=${CODE}`;

/** As React Native's, which has no `reason`, `throwIfAborted`, `any` or `timeout`. */
class PlainAbortController {
  signal = Object.assign(new EventTarget(), { aborted: false });
  abort() {
    if (this.signal.aborted) return;
    this.signal.aborted = true;
    this.signal.dispatchEvent(new Event('abort'));
  }
}

let bundle;
beforeAll(async () => {
  const contents = "export * from './examples/capacitor-link.js'; export * from 'nuskit/browser';";
  const capacitor = (bundler) => {
    bundler.onResolve({ filter: /^@capacitor/ }, ({ path }) => ({ path, namespace: 'stand-in' }));
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, () => ({ contents: 'export const BleClient = plugin;' }));
  };
  const plugins = [{ name: 'capacitor', setup: capacitor }];
  const options = { bundle: true, write: false, platform: 'browser', globalName: 'app', plugins };
  bundle = (await build({ ...options, stdin: { contents, resolveDir: ROOT } })).outputFiles[0].text;
});

/** Loads the example and the library into a context of their own, beside the real agent. */
async function load({ without, notify = (bytes) => new DataView(bytes.slice().buffer) } = {}) {
  const { network, joins, proceed } = await heldWifi();
  const agent = await createSimulatedDevice({ name: 'porch light', code: CODE, networks: [], network });
  onTestFinished(() => agent.close());
  const pairs = [];
  // The part of Capacitor's BleClient that the example uses.
  const plugin = {
    initialize: async () => {},
    requestDevice: async () => ({ deviceId: 'id' }),
    async connect(_, onDisconnect) {
      pairs.unshift(createMemoryLinks({ mtu: 185 }));
      void pairs[0].client.closed.then(onDisconnect);
      agent.gate.accept(pairs[0].device);
    },
    async startNotifications(_, service, characteristic, callback) {
      expect([service, characteristic]).toEqual([NUS.service, NUS.tx]);
      pairs[0].client.packets.subscribe((bytes) => callback(notify(bytes)));
    },
    writeWithoutResponse: async (...given) => pairs[0].client.send(new Uint8Array(given[3].buffer)),
    disconnect: () => pairs[0].client.close(),
  };
  const globals = {
    TextEncoder,
    TextDecoder,
    'crypto.getRandomValues': (bytes) => webcrypto.getRandomValues(bytes),
    AbortController: PlainAbortController,
    setTimeout,
    clearTimeout,
    'performance.now': () => performance.now(),
    atob,
    btoa,
  };
  const context = createContext({ plugin }, { codeGeneration: { strings: false, wasm: false } });
  for (const [name, value] of Object.entries(globals).filter(([name]) => name !== without)) {
    const [outer, inner] = name.split('.');
    context[outer] = inner ? { [inner]: value } : value;
  }
  // V8 adds these, and Hermes may not.
  runInContext('delete globalThis.console; delete globalThis.Intl; delete globalThis.WebAssembly', context);
  if (without !== 'TextEncoder') {
    // Node's gives the bytes of another realm.
    const inRealm = `(Outer => class { encode = (text) => new Uint8Array(new Outer().encode(text)) })(TextEncoder)`;
    context.TextEncoder = runInContext(inRealm, context);
  }
  runInContext(bundle, context);
  return { app: context.app, agent, pairs, joins, proceed, names: Object.keys(globals) };
}

it("provisions through the example's link, across a lost connection, with only the named globals", async () => {
  const { app, agent, pairs, joins, proceed, names } = await load();
  const manual = readFileSync(join(ROOT, 'docs/web.md'), 'utf8');
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  const setting = app.setUp(LABEL, HOME);
  await Promise.race([setting, expect.poll(() => joins.length).toBe(1)]);
  pairs[0].cut();
  proceed();
  expect([await setting, await ssidOf(agent), pairs.length]).toEqual(['192.0.2.10', HOME.ssid, 2]);
  expect((await failureOf(app.setUp(LABEL, { ...HOME, password: 'incorrect horse' }))).code).toBe('wrong-password');
});

it.each(['TextEncoder', 'TextDecoder', 'crypto.getRandomValues', 'AbortController', 'performance.now'])(
  'names %s when that is missing',
  async (without) => {
    const error = await failureOf(load({ without }).then(({ app }) => app.setUp(LABEL, HOME)));
    expect(error).toMatchObject({ code: 'unsupported-platform', message: expect.stringContaining(without) });
  },
);

it('refuses notifications that are still in base64', async () => {
  const { app } = await load({ notify: (bytes) => Buffer.from(bytes).toString('base64') });
  expect((await failureOf(app.setUp(LABEL, HOME))).hint).toMatch(/Decode base64/);
});

it('does not take a deadline for a cancellation where a signal has no reason', async () => {
  const { app, agent } = await load();
  const [pair] = [createMemoryLinks({ mtu: 185 })];
  agent.gate.accept(pair.device);
  const driver = {
    async connect({ received, disconnected }) {
      if (!pair.client.isOpen) throw new Error('Out of range.');
      pair.client.packets.subscribe({ next: received, complete: disconnected });
    },
    write: async (bytes) => pair.client.send(new Uint8Array(bytes)),
    disconnect: () => pair.client.close(),
  };
  const device = await app.connectOver((signal) => app.openLink(driver, signal), { code: CODE, reconnectMs: 50 });
  pair.cut();
  expect((await failureOf(device.status())).code).toBe('link-lost');
  await device.close();
});
