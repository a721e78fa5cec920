// The built page in real Chromium, against the real agent. Only `navigator.bluetooth` is a stand-in.
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { simulatedSystem, SimulatedWifi } from '@nuskit/peripheral/portable';
import { formatLabelLink, toHex, utf8 } from '@nuskit/protocol';
import { INSECURE_HOST, noChromium, readBuiltSite, useChromium } from '../support/web/chromium.ts';
import { heldWifi, ssidOf } from '../support/web/held-wifi.ts';
import { CODE, HOME, OLD } from '../support/world.ts';

describe.skipIf(noChromium)('the web page', () => {
  const open = useChromium();

  it('sets a device up by keyboard alone, with no barrier on any screen, and keeps nothing', async () => {
    const { network, proceed } = await heldWifi();
    const { page, agent, air, see, barriers, focused } = await open({ parts: { network } });
    const keys = async (...names) => {
      for (const name of names) await page.keyboard.press(name);
    };
    await see('Get your device online');
    expect(await barriers()).toEqual([]);
    await keys('Tab', 'Enter');

    await see('Enter the setup code');
    expect(await barriers()).toEqual([]);
    await page.keyboard.type('7k3m 9xqd\n');

    await page.getByRole('button', { name: HOME.ssid }).waitFor();
    expect(await focused()).toBe('Choose a network');
    expect(await barriers()).toEqual([]);
    await keys('Tab', 'Enter');
    await page.keyboard.type(`${HOME.password}\n`);

    await page.getByRole('listitem').getByText('Looking for the network').waitFor();
    expect(await page.getByRole('status').textContent()).toBe('Looking for the network');
    expect(await barriers()).toEqual([]);
    proceed();

    await see('Your device is connected');
    expect(await page.locator('#addresses').innerText()).toBe('192.0.2.10');
    expect(await barriers()).toEqual([]);
    expect(await ssidOf(agent)).toBe(HOME.ssid);
    await expect.poll(() => air.isConnected).toBe(false);
    expect(air.writeSizes[0]).toBeLessThanOrEqual(20);
    expect(Math.max(...air.writeSizes)).toBeGreaterThan(20);

    expect(await page.context().storageState({ indexedDB: true })).toEqual({ cookies: [], origins: [] });
    expect(await page.evaluate('sessionStorage.length')).toBe(0);
    expect(await page.locator('#code-input, #password').evaluateAll((all) => all.map(({ value }) => value))).toEqual([
      '',
      '',
    ]);
  });

  it('takes a mistyped code, a wrong one and the right one, at the lowest MTU on a lossy link', async () => {
    const link = { mtu: 23, loss: 0.05, duplication: 0.1, jitterMs: 5 };
    const { signIn, problem, type, press, join, see, focused } = await open({ link });
    await signIn('7K3M');
    expect(await problem()).toMatch(/code is too short/);
    await type('Setup code', '7K3M-9XQE');
    await press('Connect');
    expect(await problem()).toMatch(/not the code of this device/);
    expect(await focused()).toBe('code-input');
    await type('Setup code', CODE);
    await press('Connect');
    await join(HOME);
    await see('Your device is connected');
  });

  it("says in an owner's words why the device is offline, and leads to the cure", async () => {
    const network = await SimulatedWifi.open([HOME]);
    const system = simulatedSystem();
    const viewport = { width: 360, height: 720 };
    const { page, agent, signIn, press, see, barriers, shoot } = await open({ parts: { network, system }, viewport });
    const context = { signal: new AbortController().signal, report: () => {} };
    await agent.device.provision('ab'.repeat(16), { wifi: { ...HOME, ssid: utf8(HOME.ssid) } }, context);
    network.setNetworks([{ ...HOME, password: 'another horse' }]);
    await signIn();
    await press('Check the connection');
    await see('The Wi-Fi password is wrong');
    expect(await page.locator('[data-state=failed]').allInnerTexts()).toEqual(['Joining it']);
    expect(await page.locator('main').innerText()).not.toMatch(/nuskit|DHCP|DNS/);
    expect(await barriers()).toEqual([]);
    await shoot('diagnosis');
    network.setNetworks([HOME]);
    await system.time.set(Date.now() - 86_400_000);
    await press('Check again');
    await see('Its clock is wrong');
    await press("Give it this phone's time");
    await see('Nothing is wrong');
    await press('Choose a network');
    await page.getByRole('button', { name: HOME.ssid }).waitFor();
  });

  it('lets a wrong password be corrected in the same session', async () => {
    const { agent, air, signIn, join, problem, type, press, see, focused, barriers } = await open();
    await signIn();
    await join({ ...HOME, password: 'incorrect horse' });
    expect(await problem()).toMatch(/did not accept that password/);
    expect(await focused()).toBe('password');
    expect(await barriers()).toEqual([]);
    expect((await agent.device.status()).wifi.connected).toBe(false);
    await type('Password', HOME.password);
    await press('Join');
    await see('Your device is connected');
    expect(await ssidOf(agent)).toBe(HOME.ssid);
    expect(air.connections).toBe(1);
  });

  it('collects the outcome after the link drops during the join', async () => {
    const { network, joins, proceed } = await heldWifi();
    const { page, agent, air, signIn, join, see } = await open({ parts: { network } });
    await signIn();
    await join(HOME);
    await expect.poll(() => joins.length).toBe(1);
    air.isInRange = false;
    air.cut();
    await page.getByRole('listitem').getByText('reconnecting').waitFor();
    proceed();
    await expect.poll(() => ssidOf(agent)).toBe(HOME.ssid);
    air.isInRange = true;
    await see('Your device is connected');
    expect([air.connections, joins.length]).toEqual([2, 1]);
  });

  it('does not call an unknown outcome a failure, and asks again', async () => {
    const { network, joins, proceed } = await heldWifi();
    const { page, air, signIn, join, see, press, barriers } = await open({ parts: { network }, fakeTime: true });
    await signIn();
    await join(HOME);
    await expect.poll(() => joins.length).toBe(1);
    air.isInRange = false;
    air.cut();
    await page.getByRole('listitem').getByText('reconnecting').waitFor();
    proceed();
    await page.clock.fastForward(61_000);
    await see('It may well have worked');
    expect(await barriers()).toEqual([]);
    air.isInRange = true;
    await press('Ask the device again');
    await see('Your device is connected');
    expect(joins).toHaveLength(1);
  });

  it('rolls back on Cancel', async () => {
    const { network, joins } = await heldWifi();
    const { agent, signIn, join, press, problem } = await open({ parts: { network } });
    await signIn();
    await join(HOME);
    await expect.poll(() => joins.length).toBe(1);
    await press('Cancel');
    expect(await problem()).toMatch(/Cancelled/);
    expect((await agent.device.status()).wifi.connected).toBe(false);
  });

  it('keeps names as text, and joins by bytes', async () => {
    const html = { ssid: '<img src=x onerror=alert(1)><b>', password: 'grüße "&<\'2024 ' };
    const latin = { ssid: Uint8Array.of(0x43, 0x61, 0x66, 0xe9), password: HOME.password };
    const networks = [html, latin, { ssid: 'a\u202eb' }, { ssid: 'Ancient', security: 'wep' }];
    const { page, agent, signIn, join, see, press } = await open({ name: '<i>pump</i>', networks });
    await signIn();
    await page.getByRole('button', { name: 'a\\u202eb' }).waitFor();
    expect(await page.getByRole('button', { name: 'Ancient' }).isDisabled()).toBe(true);
    expect(await page.locator('#connected bdi').innerText()).toBe('<i>pump</i>');
    await join(html);
    await see('Your device is connected');
    expect(await page.locator('#done').innerText()).toContain(html.ssid);
    expect(await page.locator('main img, b, i').count()).toBe(0);
    expect(await ssidOf(agent)).toBe(html.ssid);

    await press('Set up another device');
    await signIn();
    await join({ ...latin, ssid: 'Caf\\xe9' });
    await see('Your device is connected');
    expect(toHex((await agent.device.status()).wifi.ssid)).toBe('436166e9');
  });

  it('joins a hidden 802.1X network, with a hostname and a country', async () => {
    const campus = { ssid: 'Campus', security: 'enterprise', identity: 'ada', password: 'x', hidden: true };
    const { network, joins, proceed } = await heldWifi([campus]);
    proceed();
    const system = simulatedSystem();
    const { page, signIn, press, type, problem, see, barriers, focused } = await open({ parts: { network, system } });
    await signIn();
    await press('Hidden or other network');
    await type('Network name', 'Campsu');
    await press('Join');
    expect(await problem()).toMatch(/cannot see the network "Campsu".*choose a country under More/s);

    await type('Network name', 'Campus');
    await type('Password', 'x');
    await page.locator('summary').click();
    await type('Hostname', 'porch-1 ');
    await page.getByLabel('Country', { exact: true }).selectOption('Germany');
    await page.getByLabel('Sign in with a user name').check();
    await type('User name', 'ada');
    await press('Join');
    expect(await problem()).toMatch(/nothing to verify the 802.1X server with/);
    expect(await focused()).toBe('domain');
    expect(await barriers()).toEqual([]);

    const buffer = Buffer.from('-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n');
    await page.getByLabel('CA certificate').setInputFiles({ name: 'ca.pem', mimeType: 'text/plain', buffer });
    await press('Join');
    await see('Your device is connected');
    expect([await system.hostname.get(), await system.country.get()]).toEqual(['porch-1', 'DE']);
    expect(joins).toMatchObject([{ hidden: true, enterprise: { method: 'peap', identity: 'ada' } }]);
    expect(toHex(joins[0].enterprise.caCertificate)).toBe(buffer.toString('hex'));
  });

  it("opens from a label, and takes the label's code out of the address", async () => {
    const hash = formatLabelLink({ name: 'porch light', code: '7K3M9XQD' }, '');
    const { page, air, url, press, see, problem } = await open({ hash });
    await page.getByText('You scanned the label of porch light').waitFor();
    expect(page.url()).toBe(url);
    await press('Find my device');
    await page.getByRole('button', { name: OLD.ssid }).waitFor();
    expect(air.filters).toMatchObject([{ name: 'porch light' }, { name: 'porch light' }]);

    await page.evaluate('location.hash = "name=other&code=7K3M"');
    await see('Get your device online');
    expect(await problem()).toMatch(/label is incomplete/);
    expect(page.url()).toBe(url);

    air.isInRange = false;
    await press('Find my device');
    expect(await problem()).toMatch(/missing from the list/);
    air.isAvailable = false;
    await press('Find my device');
    expect(await problem()).toMatch(/Bluetooth is not available/);
  });

  it('says when plain HTTP is the reason that there is no Web Bluetooth', async () => {
    const { page, see } = await open({ bluetooth: false, host: INSECURE_HOST });
    await see('Bluetooth does not work here');
    expect(await page.locator('main').innerText()).toMatch(/came over plain HTTP.*https:/s);
  });

  it('names what works where there is no Web Bluetooth, and loads the simulated device only when asked', async () => {
    const { page, requests, url, see, press, join, barriers } = await open({ bluetooth: false });
    await see('Bluetooth does not work here');
    expect(await page.locator('main').innerText()).toMatch(
      /Safari and Firefox.*no Web Bluetooth.*Android\s+Chrome or Edge/s,
    );
    expect(await barriers()).toEqual([]);

    const site = await readBuiltSite();
    const loaded = [...new Set(requests)].map((request) => request.slice(url.length) || 'index.html');
    expect(loaded.join()).toMatch(/main-/);
    expect(loaded.join()).not.toMatch(/simulation/);
    const sizes = [...loaded, 'nuskit-offline.js'].map((path) => gzipSync(site.get(path)).length);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(100_000);

    await press('Try it without a device');
    await press('Connect');
    await join(HOME);
    await see('Your device is connected');
    expect(await page.getByText('Simulated device.').isVisible()).toBe(true);
  });
});
