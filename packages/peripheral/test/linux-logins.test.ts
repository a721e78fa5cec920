// Which account gets the keys, and how sshd is started. stock.rig.ts runs the real programs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { flash } from '../../../test/support/stock-card.ts';
import { failureOf, SSH_KEY } from '../../../test/support/world.ts';
import { systemWith } from './linux-host.ts';

const USERCONF = '/usr/lib/userconf-pi/userconf';
const KEYS_ONLY = 'etc/ssh/sshd_config.d/00-nuskit-keys-only.conf';
const SYSTEM = 'root:x:0:0::/root:/bin/bash\nsshd:x:101:1::/run/sshd:/usr/sbin/nologin\n';
const passwd = (name, shell = '/bin/bash') => `${SYSTEM}${name}:x:1000:1000::/home/${name}:${shell}\n`;
const unit = (name, active, file, load = 'loaded') =>
  `Id=${name}\nLoadState=${load}\nActiveState=${active}\nUnitFileState=${file}\n`;
const FRESH_PI = {
  'etc/passwd': passwd('pi', '/usr/sbin/nologin'),
  'etc/shadow': 'pi:!:20000::::::\n',
  'etc/group': 'sudo:x:27:pi\ngpio:x:99:pi\n',
  'etc/sudoers': '',
  'bin/bash': '',
  [USERCONF]: '',
};
const USED_PI = { ...FRESH_PI, 'etc/passwd': passwd('pi'), 'etc/shadow': 'pi:$y$hash:20000::::::\n' };

async function loginsWith(files, answer = () => '', options = {}) {
  const made = await systemWith(files, { answer, ...options });
  return { ...made, logins: await made.system.logins() };
}

describe('the account', () => {
  it.each([
    ['a fresh Pi', FRESH_PI, undefined, { name: 'pi', replacesShell: '/usr/sbin/nologin', addsSudo: true }],
    ['a fresh Pi', FRESH_PI, 'ada', { name: 'ada', renames: 'pi', replacesShell: '/usr/sbin/nologin', addsSudo: true }],
    ['a fresh Pi', FRESH_PI, 'root', { name: 'root' }],
    ['a Pi in use', USED_PI, undefined, { name: 'pi' }],
    ['a Pi in use', USED_PI, 'pi', { name: 'pi' }],
    ['a Pi in use', USED_PI, 'ada', { name: 'ada', isNew: true, addsSudo: true }],
    [
      'a Pi whose user has a key',
      { ...FRESH_PI, 'home/pi/.ssh/authorized_keys': SSH_KEY },
      'ada',
      { name: 'ada', isNew: true, addsSudo: true },
    ],
    ['an image with root alone', { 'etc/passwd': SYSTEM }, undefined, { name: 'root' }],
  ])('on %s, case %#', async (_, files, user, plan) => {
    const { logins, ran } = await loginsWith(files);
    const planned = Object.entries(await logins.planAccount(user)).filter(([, value]) => value);
    expect([Object.fromEntries(planned), ran]).toEqual([plan, []]);
  });

  it('that nuskit ssh logs in to is the first with a key, unless one is named', async () => {
    const people = { 'etc/passwd': `${passwd('pi')}ada:x:1001:1001::/home/ada:/bin/bash\n` };
    const keyless = await loginsWith(people);
    expect(await keyless.logins.findAccount(undefined)).toEqual({ user: 'pi', exists: true, hasKeys: false });
    const keys = { 'home/ada/.ssh/authorized_keys': SSH_KEY, 'root/.ssh/authorized_keys': SSH_KEY };
    const { logins } = await loginsWith({ ...people, ...keys });
    expect(await Promise.all([undefined, 'pi', 'bob'].map((user) => logins.findAccount(user)))).toEqual([
      { user: 'ada', exists: true, hasKeys: true },
      { user: 'pi', exists: true, hasKeys: false },
      { user: 'bob', exists: false, hasKeys: false },
    ]);
  });

  it("is never a service's, one over someone's files, or another than sshUser", async () => {
    const { logins } = await loginsWith({ ...USED_PI, 'home/ada/notes': '' });
    expect((await failureOf(logins.planAccount('sshd'))).message).toContain('account of a service');
    expect((await failureOf(logins.planAccount('ada'))).message).toContain('/home/ada');
    const fixed = await loginsWith(USED_PI, undefined, { sshUser: 'pi' });
    expect((await failureOf(fixed.logins.planAccount('root'))).code).toBe('not-permitted');
  });

  it("is named by the image's own tool, which ends the wizard, and an undo gives both back", async () => {
    let [wizard, name, shell] = ['enabled', 'pi', '/usr/sbin/nologin'];
    const { logins, ran, root, text } = await loginsWith(FRESH_PI, (line, root) => {
      const words = line.split(' ');
      if (words[0] === USERCONF) [name, wizard] = [words[1], 'disabled'];
      if (words[0] === 'usermod') shell = words[2];
      flash(root, { 'etc/passwd': passwd(name, shell), [`home/${name}/.profile`]: '' });
      return unit('userconfig.service', 'activating', wizard);
    });
    const plan = await logins.planAccount('ada');
    await logins.changeAccount(plan);
    expect([text('etc/passwd'), text('etc/sudoers.d/005_nuskit-ada')]).toEqual([
      passwd('ada'),
      'ada ALL=(ALL:ALL) NOPASSWD: ALL\n',
    ]);
    expect(ran).toContain('systemctl disable --now userconfig.service');
    await logins.undoAccount(plan);
    expect(text('etc/passwd')).toBe(FRESH_PI['etc/passwd']);
    expect(ran).toContain('systemctl enable userconfig.service');
    expect(existsSync(join(root, 'etc/sudoers.d/005_nuskit-ada'))).toBe(false);
  });

  it('counts as failed if the tool says nothing and renames nobody', async () => {
    const { logins } = await loginsWith(FRESH_PI);
    expect((await failureOf(logins.changeAccount(await logins.planAccount('ada')))).message).toMatch(/did not rename/);
  });

  it('is not removed by an undo once its home has been used', async () => {
    const { logins, ran } = await loginsWith({ 'etc/passwd': passwd('ada'), 'home/ada/thesis.txt': '' });
    await failureOf(logins.undoAccount({ name: 'ada', isNew: true }));
    expect(ran).toEqual([]);
  });
});

describe('sshd', () => {
  const SETTINGS = 'port 22\nauthorizedkeysfile .ssh/authorized_keys\nhostkey /etc/ssh/ssh_host_ed25519_key\n';
  const FILES = { ...USED_PI, 'etc/ssh/ssh_host_ed25519_key': '', 'etc/ssh/ssh_host_ed25519_key.pub': SSH_KEY };
  const sshd = (units, settings = '', files = {}) =>
    loginsWith({ ...FILES, 'run/sshd/.keep': '', ...files }, (line) =>
      line.startsWith('systemctl show') ? units : settings + SETTINGS,
    );

  it('that was off starts for keys only, and an undo takes that back', async () => {
    const { logins, ran, root, text } = await sshd(unit('ssh.service', 'inactive', 'disabled'));
    const before = await logins.sshdState();
    await logins.startSshd();
    expect(ran).toEqual(['systemctl enable ssh.service', 'systemctl restart ssh.service', 'sync']);
    expect(text(KEYS_ONLY)).toMatch(/^PasswordAuthentication no$/m);
    await logins.restoreSshd(before);
    expect(existsSync(join(root, KEYS_ONLY))).toBe(false);
  });

  it("that the image enables keeps the image's settings", async () => {
    const units = `${unit('ssh.service', 'inactive', 'disabled')}\n${unit('ssh.socket', 'inactive', 'enabled')}`;
    const { logins, ran, root } = await sshd(units);
    await logins.startSshd();
    expect([ran[0], existsSync(join(root, KEYS_ONLY))]).toEqual(['systemctl restart ssh.socket', false]);
  });

  it.each([
    ['is missing', '', '', 'backend-missing'],
    ['is masked', unit('ssh.service', 'inactive', 'masked', 'masked'), '', 'not-permitted'],
    [
      'would take passwords',
      unit('ssh.service', 'inactive', 'disabled'),
      'passwordauthentication yes\n',
      'backend-failed',
    ],
  ])('that %s is not started', async (_, units, settings, code) => {
    const { logins, ran } = await sshd(units, settings);
    expect([(await failureOf(logins.startSshd())).code, ran]).toEqual([code, []]);
  });

  it("that takes passwords gets a warning about the image's first password", async () => {
    const files = { 'etc/shadow': 'pi:$y$hash:0::::::\n' };
    const { logins } = await sshd(unit('ssh.service', 'active', 'enabled'), 'passwordauthentication yes\n', files);
    expect((await logins.describe('ada')).warnings).toMatchObject([
      { code: 'default-password', hint: expect.stringMatching(/ pi$/) },
    ]);
  });

  it('gives its host key, and names what would turn the login away', async () => {
    const running = unit('ssh.service', 'active', 'enabled');
    expect(await (await sshd(running)).logins.describe('pi')).toMatchObject({
      login: { user: 'pi', sshd: true, hostKey: { key: SSH_KEY.split(' ')[1] } },
      warnings: [],
    });
    const { logins } = await sshd(running, 'allowusers ada\n', { 'etc/shadow': 'pi:$y$hash:0::::::\n' });
    expect((await logins.describe('pi')).warnings.map(({ code }) => code)).toEqual([
      'password-expired',
      'login-refused',
    ]);
  });
});
