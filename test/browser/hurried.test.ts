// The built page in the hands of an installer in a hurry, on a small phone and a host that has bad moments.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { defineMethod } from '@nuskit/peripheral/portable';
import { formatLabelLink } from '@nuskit/protocol';
import { noChromium, useChromium } from '../support/web/chromium.ts';
import { heldWifi, ssidOf } from '../support/web/held-wifi.ts';
import { CODE, HOME } from '../support/world.ts';

const hash = formatLabelLink({ name: 'porch light', code: '7K3M9XQD' }, '');
const NEXT = formatLabelLink({ name: 'shed light', code: '5T8W2HNC' }, '');
const [SMALL, SMALLEST] = [360, 320].map((width) => ({ width, height: 640 }));
const TITLE = 'Northfield Irrigation Controls';
const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="120" height="28"><rect width="120" height="28" fill="#f90"/></svg>';
const FIELDS = [
  { name: 'room', label: 'Room', required: true },
  { name: 'depth', label: 'Depth', type: 'number', required: true },
];
const made = (fields = FIELDS, title = TITLE) => ({
  'page.json': JSON.stringify({ title, logo: 'logo.svg', form: { method: 'claim', fields } }),
  'logo.svg': LOGO,
});

/** A device whose method `claim` needs the internet. */
async function claimable(networks) {
  const [wifi, claims] = [await heldWifi(networks), []];
  async function handler(input) {
    if ((await wifi.network.status()).connectivity === 'portal') throw new Error('The server sent a web page.');
    claims.push(input);
  }
  const parts = { network: wifi.network, methods: new Map([['claim', defineMethod({ handler })]]) };
  return { ...wifi, claims, parts };
}

/** A host that lets browsers cache every file, and answers the paths in `faults` with that status and body. */
function hostWith(faults) {
  const types = { '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml', '.json': 'application/json' };
  return async (site) => {
    const server = createServer(({ url }, response) => {
      const path = url.slice(1) || 'index.html';
      const [status, body] = faults.get(path) ?? [200, site.get(path)];
      const cache = faults.has(path) ? 'no-store' : 'max-age=3600';
      response.writeHead(status, { 'content-type': types[extname(path)] ?? 'text/html', 'cache-control': cache });
      response.end(body);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
  };
}

const openLabel = (page, link) => page.evaluate((given) => void (globalThis.location.hash = given), link);
const stored = (page) => page.evaluate('JSON.stringify([sessionStorage, localStorage, history.state])');

/** The words of the header that are broken over two lines, and whether the page scrolls sideways. */
const misfits = (page) =>
  page.evaluate(`[
    ...[...document.querySelectorAll('#title, #connected bdi')].flatMap(({ firstChild: text }) =>
      [...(text?.data ?? '').matchAll(/\\S+/g)].filter(({ 0: word, index }) => {
        const range = new Range();
        range.setStart(text, index);
        range.setEnd(text, index + word.length);
        return range.getClientRects().length > 1;
      }).map(String)),
    ...(document.documentElement.scrollWidth > document.documentElement.clientWidth ? ['too wide'] : []),
  ]`);

describe.skipIf(noChromium)('the web page in a hurry', () => {
  const open = useChromium();

  it('survives a double tap and an early label, and offers the same entries for the next device', async () => {
    const { parts, joins, claims, proceed } = await claimable();
    const visit = await open({ hash, parts, files: made(), viewport: SMALL, fakeTime: true });
    const { page, agent, press, type, see, problem, shoot, barriers } = visit;
    await press('Find my device');
    await type('Room', 'Cellar');
    await page.getByLabel('Depth').pressSequentially('2,5');
    await shoot('hurried-fields');
    await press('Continue');
    await visit.join({ ...HOME, password: '' });
    expect(await problem()).toMatch(/Enter the password/);
    await shoot('hurried-details');
    await type('Password', HOME.password);
    expect(await page.getByRole('alert').count()).toBe(0);
    for (const viewport of [SMALLEST, SMALL]) {
      await page.setViewportSize(viewport);
      expect(await misfits(page)).toEqual([]);
    }

    // Cancel is put exactly under Join, and the page's clock stands still between the taps.
    const { x, y, width, height } = await page.locator('#join').boundingBox();
    const tap = () => page.touchscreen.tap(x + width / 2, y + height / 2);
    const placeCancel = (css) => page.locator('#cancel').evaluate(({ style }, text) => (style.cssText = text), css);
    await placeCancel(`position: fixed; left: ${x}px; top: ${y}px; width: ${width}px`);
    await page.clock.pauseAt((await page.evaluate('Date.now()')) + 5000);
    await tap();
    await see(`Joining ${HOME.ssid}`);
    await page.clock.runFor(300);
    await tap();
    await page.clock.resume();
    await placeCancel('');
    expect(await page.locator('#cancel').innerText()).toBe('Cancel');

    await expect.poll(() => joins.length).toBe(1);
    await openLabel(page, NEXT);
    await page.getByText('You also scanned shed light').waitFor();
    expect(page.url()).toBe(visit.url);
    await shoot('hurried-joining');
    proceed();
    await see('Your device is connected');
    expect([await ssidOf(agent), joins.length, claims]).toEqual([HOME.ssid, 1, [{ room: 'Cellar', depth: 2.5 }]]);
    expect(await barriers()).toEqual([]);
    await shoot('hurried-done');

    // The same agent stands in for the next device, under another name and code than its label's.
    await press('Set up another device');
    await page.getByText('You scanned the label of shed light').waitFor();
    await press('Find my device');
    await press('List all devices nearby');
    expect(await problem()).toMatch(/not the code of this device/);
    await shoot('hurried-code');
    await type('Setup code', CODE);
    await press('Connect');
    await page.getByText("These are the last device's answers").waitFor();
    expect(await page.locator('#other-name').innerText()).toMatch(/named porch light\. Go back/);
    await shoot('hurried-offered');
    await press('Continue');
    await page.getByRole('button', { name: /Same as the last device/ }).waitFor();
    await shoot('hurried-networks');
    await press(/Same as the last device/);
    expect(await stored(page)).not.toContain(HOME.password);
    await press('Join');
    await see('Your device is connected');
    expect(claims[1]).toEqual(claims[0]);
    expect(joins[1].password).toBe(HOME.password);
  });

  it('goes on after a reload, sends the answers to a device that takes no step, and stores no password', async () => {
    const { parts, joins, claims, proceed, hold } = await claimable();
    const visit = await open({ hash, parts: { ...parts, forbidden: ['steps'] }, files: made(), viewport: SMALLEST });
    const { page, air, site, press, type, join, see, problem, shoot } = visit;
    async function reload() {
      await page.reload();
      // A browser drops the connections of a page that it unloads.
      if (air.isConnected) air.cut();
    }
    async function reloadWhileJoining(network) {
      const before = joins.length;
      hold();
      await join(network);
      await expect.poll(() => joins.length).toBe(before + 1);
      expect(await stored(page)).not.toMatch(/horse|hunter2/);
      await reload();
      await page.getByText(`porch light was joining ${HOME.ssid}`).waitFor();
      await shoot('reload-start');
      await press('Find my device');
      await see(`Joining ${HOME.ssid}`);
      proceed();
    }
    await see('Get your device online');
    await reload();
    await press('Find my device');
    await type('Room', 'Cellar');
    await type('Depth', '3');
    await press('Continue');
    await reloadWhileJoining({ ...HOME, password: 'incorrect horse' });
    expect(await problem()).toMatch(/did not accept that password/);
    await see('Choose a network');
    await shoot('reload-refused');
    await reloadWhileJoining(HOME);
    await see('Your device is connected');
    expect([joins.length, claims]).toEqual([2, [{ room: 'Cellar', depth: 3 }]]);
    expect(await page.evaluate('sessionStorage.length')).toBe(0);
    await shoot('reload-done');

    site.set('page.json', Buffer.from(made([FIELDS[0], { name: 'pin', label: 'PIN', type: 'password' }])['page.json']));
    await reload();
    // A page that has just loaded is still going back to its first entry in the history.
    await expect.poll(() => page.evaluate('history.state?.depth'), { timeout: 30_000 }).toBe(0);
    await openLabel(page, hash);
    await page.getByText('You scanned the label of porch light').waitFor();
    await press('Find my device');
    await type('Room', 'Attic');
    await type('PIN (optional)', 'hunter2');
    await press('Continue');
    await reloadWhileJoining(HOME);
    await page.getByText('but still needs these').waitFor();
    await shoot('reload-fields');
    await type('PIN (optional)', 'hunter2');
    await press('Continue');
    await see('Your device is connected');
    expect(claims.slice(1)).toEqual([{ room: 'Attic', pin: 'hunter2' }]);
  });

  it('says that a step was refused or is possibly done, through a reload, and joins without it', async () => {
    const [rooms, { network, joins, proceed }] = [[], await heldWifi()];
    let refuse;
    function handler({ room }, { signal }) {
      rooms.push(room);
      return new Promise((_, reject) => {
        refuse = () => reject(new Error('That room has a device already.'));
        signal.addEventListener('abort', refuse);
      });
    }
    proceed();
    const parts = { network, methods: new Map([['claim', defineMethod({ handler })]]) };
    const visit = await open({ hash, parts, files: made([FIELDS[0]]), viewport: SMALL });
    const { page, agent, air, press, type, join, see, problem, shoot, barriers } = visit;
    await press('Find my device');
    await type('Room', 'Cellar');
    await press('Continue');
    await join(HOME);
    await page.locator('#steps').getByText('Sending your answers').waitFor();
    await expect.poll(() => rooms.length).toBe(1);
    await page.reload();
    if (air.isConnected) air.cut();
    refuse();
    await press('Find my device');
    expect(await problem()).toMatch(/^That room has a device already.\sThe device went back to how it was/);
    expect(await barriers()).toEqual([]);
    await shoot('step-refused');

    await type('Room', 'Attic');
    await press('Choose another network');
    await join(HOME);
    await expect.poll(() => rooms.length, { timeout: 30_000 }).toBe(2);
    await shoot('step-running');
    await press('Cancel');
    expect(await problem()).toMatch(/may have taken your answers/);
    await shoot('step-possibly-done');
    await press('Join without them');
    await see('Your device is connected');
    expect(await page.locator('#caveats').innerText()).toBe('The device joined without your answers.');
    expect([rooms, joins.length, await ssidOf(agent)]).toEqual([['Cellar', 'Attic'], 3, HOME.ssid]);
    await shoot('step-skipped');
  });

  it('names a sign-in page that stops the answers, refuses a bundle, and offers nothing that is forbidden', async () => {
    const { parts, claims, proceed } = await claimable([HOME, { ssid: 'Hotel', portal: true }]);
    proceed();
    const visit = await open({ hash, parts: { ...parts, forbidden: ['country'] }, files: made(), viewport: SMALLEST });
    const { page, press, type, join, see, back, problem, shoot } = visit;
    await press('Find my device');
    await type('Room', 'Cellar');
    await type('Depth', '3');
    await press('Continue');
    await press('Hidden or other network');
    await type('Network name', 'Nowhere');
    await press('Join');
    expect(await problem()).toMatch(/cannot see the network/);
    expect(await page.locator('main').innerText()).not.toMatch(/country/i);
    await page.locator('summary').click();
    await page.getByLabel('Sign in with a user name').check();
    const bundle = { name: 'ca.p12', mimeType: 'application/x-pkcs12', buffer: Buffer.from('30820100020103', 'hex') };
    await page.getByLabel('CA certificate').setInputFiles(bundle);
    await press('Join');
    expect(await problem()).toMatch(/"ca.p12" is a PKCS#12 bundle/);
    expect(await misfits(page)).toEqual([]);
    await shoot('enterprise');

    await press('All networks');
    await press(/Hotel/);
    await press('Join');
    await see('This network wants a sign-in');
    expect(await page.locator('main').innerText()).toMatch(/Hotel has a sign-in page.*went back to how it was/s);
    await page.setViewportSize(SMALL);
    await shoot('step-portal');
    await page.setViewportSize(SMALLEST);
    await press('Join it without your answers');
    await page.getByText('The device joined it').waitFor();
    expect(await page.locator('#caveats').innerText()).toMatch(/sent again on the next network/);
    expect(await page.locator('#outcome dl').evaluate((list) => list.scrollWidth - list.clientWidth)).toBe(0);
    await shoot('portal-answers');
    await back();
    await see('Choose a network');
    await back();
    await see('About your device');
    expect(await page.locator('#skip-fields').isVisible()).toBe(false);
    await press('Continue');
    await join(HOME);
    await see('Your device is connected');
    expect(claims).toEqual([{ room: 'Cellar', depth: 3 }]);
  });

  it("keeps its good copy through a host's bad answers, and follows the label with no Web Bluetooth", async () => {
    const faults = new Map();
    const phone = { permissions: ['clipboard-write'] };
    const options = { hash, files: made(), serve: hostWith(faults), viewport: SMALLEST, bluetooth: false, phone };
    const { page, server, press, type, see, shoot } = await open(options);
    await page.getByText('This page now works offline').waitFor();
    await expect.poll(() => page.evaluate('navigator.serviceWorker.controller !== null')).toBe(true);
    for (const status of [403, 404, 429, 200]) {
      for (const path of ['page.json', 'logo.svg']) faults.set(path, [status, '<!doctype html><title>Wait</title>']);
      if (status === 429) faults.set('index.html', [status, 'Slow down']);
      await page.reload();
      await see('Bluetooth does not work here');
      expect(await page.title()).toBe(TITLE);
    }
    server.close();
    await page.context().setOffline(true);
    await page.reload();

    await press('Copy the link to this page');
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    await openLabel(page, NEXT);
    await page.getByText('5T8W-2HNC').waitFor();
    expect(await page.locator('#copy-link').innerText()).toBe('Copy the link to this page');
    expect(await page.locator('#logo').evaluate((logo) => logo.naturalWidth)).toBe(120);
    await shoot('elsewhere');
    await press('Try it without a device');
    await press('Connect');
    await type('Room', 'Cellar');
    await type('Depth', '3');
    await shoot('simulation');
    await press('Continue');
    await press(/Corner Café/);
    await press('Join');
    await see('This network wants a sign-in');
    expect(await page.locator('#steps').textContent()).toMatch(/Sending your answers.*Saving/);
    await press('Leave it on this one');
    await page.getByText('5T8W-2HNC').waitFor();
    await press('Try it without a device');
    await press('Leave the simulation');
    await page.getByText('5T8W-2HNC').waitFor();
    await expect.poll(() => page.url()).toContain(NEXT);
  });

  it('takes a new page.json with service workers blocked, and stops when there is none', async () => {
    const faults = new Map();
    const phone = { serviceWorkers: 'block' };
    const options = { files: made(), serve: hostWith(faults), phone, viewport: SMALLEST, expectedErrors: /404/ };
    const { page, site, see, press, problem, shoot } = await open(options);
    await see('Get your device online');
    site.set('page.json', Buffer.from(made(FIELDS, 'Bewässerungstechnikwerke Nord')['page.json']));
    await page.reload();
    await see('Get your device online');
    expect([await page.title(), await misfits(page)]).toEqual(['Bewässerungstechnikwerke Nord', []]);
    await shoot('long-title');
    faults.set('page.json', [404, 'Not found']);
    await page.reload();
    await see('This page did not load properly');
    expect(await problem()).toMatch(/error 404 in place of page.json/);
    await shoot('broken');
    faults.clear();
    await press('Load it again');
    await see('Get your device online');
  });
});
