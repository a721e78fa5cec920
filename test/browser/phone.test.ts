// The built page on a phone's screen in real Chromium, as a maker ships it. Only `navigator.bluetooth` is a stand-in.
import { describe, expect, it } from 'vitest';
import { defineMethod, simulatedSystem, SimulatedWifi } from '@nuskit/peripheral/portable';
import { formatLabelLink, NuskitError, parseLabelLink } from '@nuskit/protocol';
import { noChromium, useChromium } from '../support/web/chromium.ts';
import { heldWifi, ssidOf } from '../support/web/held-wifi.ts';
import { CODE, HOME, OLD } from '../support/world.ts';

const LABEL = { name: 'porch light', code: '7K3M9XQD' };
const hash = formatLabelLink(LABEL, '');
const MAC = 'b8:27:eb:12:34:0a';
const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4.5" cy="4.5" r="4" fill="#f90"/></svg>';
const BRAND = { title: 'Acme <Pumps>', logo: 'art/logo.svg', colour: '#f90' };
const FORM = {
  method: 'claim',
  fields: [
    { name: 'token', label: 'Account token', required: true, help: 'It is in your welcome letter.' },
    { name: 'room', label: 'Room', type: 'select', options: ['Cellar', 'Garden'] },
    { name: 'depth', label: 'Depth in metres', type: 'number' },
    { name: 'reports', label: 'Send fault reports', type: 'checkbox' },
  ],
};
const made = (settings) => ({ 'page.json': JSON.stringify(settings), 'art/logo.svg': LOGO });

describe.skipIf(noChromium)('the web page on a phone', () => {
  const open = useChromium();

  it("goes from a label's link to a provisioned device, and then again with no network", async () => {
    const { page, agent, url, server, press, join, see } = await open({ hash, files: made(BRAND) });
    await press('Find my device');
    await join(HOME);
    await see('Your device is connected');
    expect(await ssidOf(agent)).toBe(HOME.ssid);
    await page.getByText('This page now works offline').waitFor();

    server.close();
    await page.goto('about:blank');
    await page.context().setOffline(true);
    await page.goto(url + hash);
    await press('Find my device');
    await join(OLD);
    await see('Your device is connected');
    expect(await ssidOf(agent)).toBe(OLD.ssid);
    expect(await page.title()).toBe(BRAND.title);
    expect(await page.locator('#logo').evaluate((logo) => logo.naturalWidth)).toBeGreaterThan(0);

    const kept = await page.evaluate(`caches.keys().then(async ([name]) =>
      (await (await caches.open(name)).keys()).map(({ url }) => url).join())`);
    expect(kept).toMatch(/index\.html/);
    expect(kept).not.toMatch(/7K3M|porch/);
  });

  it('goes one step back for each Back, cancels a join with it, and leaves only from the first step', async () => {
    const { network, joins, proceed } = await heldWifi();
    const { page, agent, air, press, join, see, back, problem } = await open({ hash, parts: { network } });
    await press('Find my device');
    await join(HOME);
    await expect.poll(() => joins.length).toBe(1);
    await back();
    expect(await problem()).toMatch(/Cancelled/);
    await see(`Join ${HOME.ssid}`);
    expect((await agent.device.status()).wifi.connected).toBe(false);
    await back();
    await see('Choose a network');
    await back();
    await see('Enter the setup code');
    await expect.poll(() => air.isConnected).toBe(false);
    expect(await page.getByLabel('Setup code').inputValue()).toBe(CODE);
    await back();
    await page.getByText('You scanned the label of porch light').waitFor();

    proceed();
    await press('Find my device');
    await join(HOME);
    await see('Your device is connected');
    await expect.poll(() => page.evaluate('history.state?.depth')).toBe(1);
    await back();
    await see('Get your device online');
    await page.goBack();
    expect(page.url()).toBe('about:blank');
  });

  it("wears a maker's look, sends their fields with the join, and links to the device's page", async () => {
    const claims = [];
    const handler = async (input) => {
      claims.push({ input, ssid: await ssidOf(agent) });
      if (input.token !== 'T-42') throw new Error('No account has that token.');
    };
    const devicePage = { url: 'http://{address}:8080/?unit={name}', label: 'Open the dashboard' };
    const { page, agent, press, type, join, see, problem, barriers, shoot } = await open({
      hash,
      files: made({ ...BRAND, form: FORM, devicePage }),
      parts: { methods: new Map([['claim', defineMethod({ handler })]]) },
    });
    await see('Get your device online');
    expect(await page.locator('#brand').innerText()).toBe(BRAND.title);
    const [red, green, blue] = (await page.evaluate('getComputedStyle(choose).backgroundColor')).match(/\d+/g);
    expect([Math.round((green / red) * 10), Number(blue)]).toEqual([6, 0]);
    await shoot('start');
    await press('Find my device');
    await press('Continue');
    expect(await problem()).toMatch(/"Account token" is needed/);
    await type('Account token', 'T-24 ');
    await page.getByLabel('Room').selectOption('Cellar');
    await page.getByLabel('Depth').fill('2.5');
    expect(await barriers()).toEqual([]);
    await press('Continue');
    await join(HOME);

    expect(await problem()).toMatch(/^No account has that token/);
    expect((await agent.device.status()).wifi.connected).toBe(false);
    await shoot('fields');
    await type('Account token', 'T-42');
    await press('Continue');
    await see('Your device is connected');
    const input = { token: 'T-42', room: 'Cellar', depth: 2.5, reports: false };
    expect(claims).toEqual([
      { input: { ...input, token: 'T-24' }, ssid: HOME.ssid },
      { input, ssid: HOME.ssid },
    ]);
    const link = page.getByRole('link', { name: devicePage.label });
    expect(await link.getAttribute('href')).toBe('http://192.0.2.10:8080/?unit=porch%20light');
    await shoot('done');
  });

  it("says so when the device lacks the maker's method, and stops at a page.json that is wrong", async () => {
    const { page, site, signIn, join, see, problem } = await open({ files: made({ form: FORM }) });
    await signIn();
    await join(HOME);
    await page.getByText('the device has no method "claim"').waitFor();

    site.set('page.json', Buffer.from('{ "color": "#f90" }'));
    await page.reload();
    await see('This page did not load properly');
    expect(await problem()).toMatch(/no setting "color".*nearest is "colour"/s);
  });

  it("lists all devices with the label's code, tells of another name, and blinks", async () => {
    let blinks = 0;
    const parts = { identify: async () => void blinks++ };
    const { page, air, press, problem, join, see, shoot } = await open({ hash, name: 'raspberrypi', parts });
    await press('Find my device');
    expect(await problem()).toMatch(/try listing all devices/);
    await shoot('list-all');
    await press('List all devices nearby');
    await page.getByText('The label says porch light, but this device is named raspberrypi').waitFor();
    expect(air.filters.map(({ name }) => name)).toEqual([undefined, undefined]);
    await press('Blink the device');
    await expect.poll(() => blinks).toBe(1);
    await shoot('networks');
    await join(HOME);
    await see('Your device is connected');
  });

  it("proposes the phone's country to a device whose Wi-Fi is off, and does not call a portal connected", async () => {
    const system = simulatedSystem();
    const network = await SimulatedWifi.open([HOME, { ssid: 'Hotel', portal: true }]);
    const [scan, status] = [network.scan.bind(network), network.status.bind(network)];
    network.status = async () => ({ ...(await status()), macAddress: MAC });
    network.scan = async (...given) => {
      if (await system.country.get()) return scan(...given);
      throw new NuskitError('radio-blocked', 'Blocked.', 'Unblock it.', { details: { blockedBy: 'software' } });
    };
    const phone = { locale: 'en-US', timezoneId: 'Europe/Dublin' };
    const { page, press, see, join, barriers, shoot } = await open({ hash, phone, parts: { network, system } });
    await press('Find my device');
    await see('Where is the device?');
    expect(await page.getByLabel('The device is in').inputValue()).toBe('IE');
    await shoot('country');
    await press('Switch Wi-Fi on');
    await page.getByRole('button', { name: 'Hotel' }).waitFor();
    expect(await system.country.get()).toBe('IE');
    expect(await page.locator('main').innerText()).toContain(MAC);
    expect(await page.locator('#blink').isVisible()).toBe(false);
    await shoot('mac');

    await press(/Hotel/);
    await press('Join');
    await see('This network wants a sign-in');
    expect(await page.locator('main').innerText()).not.toMatch(/is connected/);
    expect(await page.locator('main').innerText()).toContain(MAC);
    expect(await barriers()).toEqual([]);
    await shoot('portal');
    await press('Choose another network');
    await join(HOME);
    await see('Your device is connected');
  });

  it.each([
    [
      'Android 14; Mobile',
      'Open in Chrome',
      (href) => href.replace(/#Intent;scheme=http;package=com.android.chrome;end$/, ''),
    ],
    ['iPhone; CPU iPhone OS 18_0', 'Open in Bluefy', (href) => new URL(href).searchParams.get('url')],
  ])('keeps the code and offers the way on, with no Web Bluetooth on %s', async (system, offer, carried) => {
    const phone = { userAgent: `Mozilla/5.0 (${system})`, permissions: ['clipboard-read', 'clipboard-write'] };
    const { page, url, press, shoot } = await open({ hash, phone, bluetooth: false });
    await page.getByText(CODE).waitFor();
    expect(page.url()).toBe(url + hash);
    expect(await page.getByRole('link').allInnerTexts()).toEqual([offer]);
    expect(parseLabelLink(carried(await page.getByRole('link').getAttribute('href')))).toEqual(LABEL);
    expect(await page.getByText('ESP BLE Provisioning').isVisible()).toBe(offer.includes('Bluefy'));
    await shoot(offer.slice(8));
    await press('Copy the link to this page');
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(url + hash);
  });
});
