// Input that broke other provisioning tools, as it reaches the command. test/library/field-cases.test.ts has the rest.
import { describe, expect, it } from 'vitest';
import { nuskit, scratch, startSimulatedAgent } from '../support/commands.ts';
import { CODE, HOME, SSH_KEY } from '../support/world.ts';

const password = HOME.password;

it('keeps escape codes in a name from reaching the terminal', async () => {
  const ssid = '\x1b[2J\u009b<b>=1\n\u202e';
  const { url } = await startSimulatedAgent({ networks: [{ ssid }], args: ['--name', '\x1b]0;owned\x07'] });
  const runs = [
    await nuskit(['networks', url]),
    await nuskit(['provision', url, '--ssid', ssid]),
    await nuskit(['provision', url, '--ssid', `${ssid} `]),
    await nuskit(['status', url, '--json']),
  ];
  for (const { stdout, stderr } of runs)
    expect(stdout + stderr).toMatch(/^(?:[^\p{Cc}\u202e]|\n)*<b>=1(?:[^\p{Cc}\u202e]|\n)*$/u);
  expect(runs[3].json.wifi.ssid).toBe(ssid);
});

it.each(['ab$HOME!cd9', "it's-my-key", 'grüße-2024', ' spaces at both ends ', '0f'.repeat(32)])(
  'the password %j arrives byte for byte, from the environment and from standard input',
  async (exact) => {
    const { url } = await startSimulatedAgent({ networks: [{ ssid: 'Net', password: exact }] });
    const args = ['provision', url, '--ssid', 'Net'];
    expect((await nuskit(args, { env: { NUSKIT_WIFI_PASSWORD: exact } })).status).toBe(0);
    expect((await nuskit([...args, '--password-stdin'], { stdin: `${exact}\n` })).status).toBe(0);
  },
);

it('reports a captive portal as joined, and needing a sign-in', async () => {
  const { url } = await startSimulatedAgent({ networks: [{ ssid: 'Hotel', portal: true }] });
  expect(await nuskit(['provision', url, '--ssid', 'Hotel'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('sign-in'),
  });
  expect((await nuskit(['status', url, '--json'])).json.wifi.connectivity).toBe('portal');
});

describe('what is typed after nuskit provision', () => {
  const networks = [
    HOME,
    { ssid: 'Slash', password: "Sam's 24/7" },
    { ssid: 'Modern', security: 'wpa3', password },
    { ssid: 'Campus', security: 'enterprise', password },
  ];
  const withAgent = async () => {
    const { url } = await startSimulatedAgent({ networks });
    const run = (command, args, options) => nuskit([command, url, ...args], options);
    return { run, provision: async (args, options) => (await run('provision', [...args, '--json'], options)).json };
  };
  const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

  it('status gives the MAC address before any join, in text and in JSON', async () => {
    const { run } = await withAgent();
    expect((await run('status', [])).stdout).toMatch(/not on Wi-Fi\nWi-Fi MAC: +00:00:5e:00:53:01\n/);
    expect((await run('status', ['--json'])).json.wifi).toMatchObject({
      connected: false,
      macAddress: '00:00:5e:00:53:01',
    });
  });

  it('takes a subnet mask, warns that there is no DNS server, and refuses a mask with a hole', async () => {
    const { provision } = await withAgent();
    const env = { NUSKIT_WIFI_PASSWORD: password };
    const args = ['--ssid', HOME.ssid, '--gateway', '10.0.3.1', '--address'];
    const joined = await provision([...args, '10.0.0.5/255.255.252.0'], { env });
    expect([joined.wifi.addresses, codesOf(joined)]).toEqual([['10.0.0.5'], ['no-dns']]);
    const planned = await provision([...args, '10.0.0.5 netmask 255.255.252.0', '--dry-run'], { env });
    expect([planned.setup.ipv4.address, codesOf(planned)]).toEqual(['10.0.0.5/22', ['no-dns']]);
    expect((await provision([...args, '10.0.0.5/0.0.3.255'], { env })).error.message).toMatch(
      /subnet mask is not valid/,
    );
  });

  it('a dry run prints what would be sent, with no secret, no code and no device', async () => {
    const profile = `ssid: Net\npassword: hunter2-a\nstandby: { ssid: Van, password: hunter2-b }\nuser: pi`;
    const args = ['provision', `nuskit:#name=pole-7&code=${CODE}`, '--profile', 'p', '--dry-run', '--verbose'];
    const typed = [
      '--hostname',
      'pole-7.local ',
      '--country',
      'Germany',
      '--security',
      'WPA2 PSK',
      '--ssh-key',
      SSH_KEY,
    ];
    const more = ['--address', '10.0.0.5/24', '--dns', '9.9.9.9,1.1.1.1'];
    const options = { cwd: scratch({ p: profile }), env: { NUSKIT_CODE: '' } };
    const [text, { json }] = await Promise.all(
      [[], ['--json']].map((form) => nuskit([...args, ...typed, ...more, ...form], options)),
    );
    expect(text).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/to pole-7:[^]*standby.0.ssid +Van[^]*dry run/),
    });
    expect(json).toMatchObject({
      dryRun: true,
      setup: {
        hostname: 'pole-7',
        country: 'DE',
        security: 'wpa2',
        user: 'pi',
        sshKeys: [SSH_KEY],
        ipv4: { dns: ['9.9.9.9', '1.1.1.1'] },
      },
    });
    expect(text.stdout + text.stderr + JSON.stringify(json)).not.toMatch(/hunter2|7K3M/);
  });

  it('--verbose times each step, and shows no secret', async () => {
    const { run } = await withAgent();
    const { status, stderr } = await run('provision', ['--wifi-qr', `WIFI:S:Home Net;P:${password};;`, '--verbose']);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^(\[ *\d+\.\d{3}\] .*\n)+$/)]);
    expect(stderr).toMatch(/nuskit provision .*--wifi-qr[^]*Connecting[^]*Authenticating[^]*Saving[^]*exit status 0/);
    expect(stderr).toMatch(/channel: round trip \d+ ms, packets sent [1-9]/);
    expect(stderr).not.toMatch(/correct horse|7K3M/);
  });

  it("joins by a scanner's text, and says what a rejected password picked up on its way", async () => {
    const { provision } = await withAgent();
    const scanned = await provision(['--wifi-qr', '-'], { stdin: "QR-Code:WIFI:S:Slash;P:Sam\\'s 24\\/7;\0\r\n" });
    expect(scanned.wifi.ssid).toBe('Slash');
    const { error } = await provision(['--ssid', HOME.ssid], { env: { NUSKIT_WIFI_PASSWORD: `"${password}"` } });
    expect([error.code, error.hint]).toEqual(['wrong-password', expect.stringContaining('is in quotes')]);
  });

  it("joins by another program's file, and names what it left out", async () => {
    const { provision } = await withAgent();
    const cwd = scratch({ w: `network={\n ssid="${HOME.ssid}"\n psk="${password}"\n freq_list=2412\n}` });
    const joined = await provision(['--profile', 'w'], { cwd });
    expect([joined.wifi.ssid, codesOf(joined)]).toEqual([HOME.ssid, ['settings-left-out']]);
  });
});
