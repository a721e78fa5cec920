import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { readSite, serveSite } from '../../../packages/client/src/web/site.ts';
import { ROOT } from '../commands.ts';
import { CODE, HOME, OLD } from '../world.ts';
import { createAir } from './air.ts';
import { installFakeBluetooth } from './fake-bluetooth.js';

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find(isProgram);

export const noChromium = executablePath === undefined;
if (noChromium) console.warn('Skipping the tests of the web page: install chromium, or name it in CHROMIUM.');

/** A name for this machine that a browser does not take for a secure one. */
export const INSECURE_HOST = 'plain.test';
export const PHONE = { width: 390, height: 780 };
export const LAPTOP = { width: 1280, height: 800 };

export const readBuiltSite = (own) => readSite(pathToFileURL(join(ROOT, 'dist/web/')), own);

/** One browser for a file. Gives a function that opens the built page beside the real agent. */
export function useChromium() {
  let browser;
  beforeAll(async () => {
    const args = ['--disable-gpu', '--disable-quic', `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1`];
    browser = await chromium.launch({ executablePath, args: [...args, '--no-proxy-server'] });
  });
  afterAll(() => browser?.close());

  return async function open(options = {}) {
    const { name = 'porch light', networks = [HOME, OLD], link, parts, hash = '', host, bluetooth = true } = options;
    const { viewport = PHONE, colorScheme, deviceScaleFactor, fakeTime, files = {}, phone } = options;
    const site = await readBuiltSite(new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])));
    const server = await (options.serve ?? serveSite)(site, 0);
    const agent = await createSimulatedDevice({ name, code: CODE, networks, ...parts });
    const screen = { viewport, colorScheme, deviceScaleFactor, reducedMotion: 'reduce' };
    const context = await browser.newContext({ ...screen, isMobile: viewport !== LAPTOP, hasTouch: true, ...phone });
    const page = await context.newPage();
    page.setDefaultTimeout(60_000);
    const url = host ? server.url.replace('127.0.0.1', host) : server.url;

    const emit = (...event) => page.evaluate((args) => globalThis.radioEvent(...args), event).catch(() => {});
    const air = createAir({ name, link, emit, accept: (far) => agent.gate.accept(far) });
    await page.exposeFunction('radioCall', air.call);
    if (bluetooth) await page.addInitScript(`(${installFakeBluetooth})()`);
    else if (!host) await page.addInitScript('delete Navigator.prototype.bluetooth');
    if (fakeTime) await page.clock.install();

    const [requests, errors] = [[], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    onTestFinished(async () => {
      await context.close();
      await agent.close();
      server.close();
      // A breach of the Content-Security-Policy is one of the errors.
      expect(errors.filter((error) => !options.expectedErrors?.test(error))).toEqual([]);
      expect(air.violations).toEqual([]);
      expect(requests.filter((requested) => !requested.startsWith(url))).toEqual([]);
    });
    await page.goto(url + hash);
    return { page, agent, air, requests, url, site, server, ...gestures(page) };
  };
}

function gestures(page) {
  const press = (name) => page.getByRole('button', { name, exact: typeof name === 'string' }).click();
  const type = (label, text) => page.getByLabel(label, { exact: true }).fill(text);
  return {
    press,
    type,
    see: (name) => page.getByRole('heading', { name }).waitFor(),
    back: () => page.evaluate('history.back()'),
    /** With SCREENSHOTS naming a folder, saves the screen there. */
    shoot: (name) =>
      process.env.SCREENSHOTS &&
      page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true }),
    problem: () => page.getByRole('alert').innerText(),
    focused: () => page.evaluate('document.activeElement.id || document.activeElement.innerText'),
    async signIn(code = CODE) {
      await press('Find my device');
      await type('Setup code', code);
      await press('Connect');
    },
    async join({ ssid, password }) {
      await page.getByRole('button', { name: ssid }).click();
      await type('Password', password);
      await press('Join');
    },
    /** What axe finds wrong with the screen, light and dark. */
    async barriers() {
      if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
      const found = [];
      for (const [colorScheme, options] of [
        ['dark', { runOnly: ['color-contrast'] }],
        ['light', {}],
      ]) {
        await page.emulateMedia({ colorScheme });
        const { violations } = await page.evaluate((given) => globalThis.axe.run(given), {
          preload: false,
          ...options,
        });
        found.push(...violations.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes.map(({ html }) => html)}`));
      }
      return found;
    },
  };
}
