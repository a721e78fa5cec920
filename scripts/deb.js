// Builds nuskit-agent_VERSION_all.deb. See docs/images.md.
//   --out DIR     where to put it (default: build)
//   --offline     take koffi's binary for this machine alone, and download none
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { nodeOptions } from './build/node.js';
import { writeNotices } from './build/notices.js';

const PROCESSORS = ['arm', 'arm64', 'x64'];

const { values: flags } = parseArgs({ options: { out: { type: 'string' }, offline: { type: 'boolean' } } });
const checkout = fileURLToPath(new URL('..', import.meta.url));
const out = resolve(flags.out ?? join(checkout, 'build'));
process.chdir(checkout);
process.umask(0o022);
const { version, optionalDependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });

try {
  run('dpkg-deb', '--version');
} catch {
  console.error('Building the package needs dpkg-deb. Install dpkg, or run this on Debian or in a Debian container.');
  process.exit(2);
}

const work = fs.mkdtempSync(join(tmpdir(), 'nuskit-deb-'));
const tree = join(work, 'tree');
process.on('exit', () => fs.rmSync(work, { recursive: true, force: true }));

function put(path, content, mode = 0o644) {
  fs.mkdirSync(dirname(join(tree, path)), { recursive: true });
  fs.writeFileSync(join(tree, path), content, { mode });
}

function filesIn(folder) {
  return fs.readdirSync(folder, { recursive: true }).filter((path) => fs.statSync(join(folder, path)).isFile());
}

async function addAgent() {
  const { metafile } = await build({
    ...nodeOptions,
    entryPoints: ['src/bin/nuskit-agent.ts'],
    outfile: join(tree, 'usr/lib/nuskit/nuskit-agent.js'),
    // One file, so that an upgrade cannot take a chunk from under a running agent. Node keeps the text in memory.
    minify: true,
    // Node's own choice, the CommonJS build, cannot be pruned.
    alias: { rxjs: resolve('node_modules/rxjs/dist/esm/index.js') },
  });
  put('usr/lib/nuskit/package.json', '{ "type": "module" }\n');
  writeNotices([metafile], join(work, 'notices'));
  put(
    'usr/share/doc/nuskit-agent/copyright',
    `${fs.readFileSync('LICENSE')}\n${fs.readFileSync(join(work, 'notices'))}`,
  );
  put('usr/share/doc/nuskit-agent/agent.md', fs.readFileSync('docs/agent.md'));
}

/** Downloads one of koffi's binaries, which must be the one that the lockfile names. */
function download(name) {
  const spec = `${name}@${optionalDependencies.koffi}`;
  const tarball = join(
    work,
    run('npm', 'pack', '--silent', '--prefer-offline', '--pack-destination', work, spec).trim(),
  );
  const digest = createHash('sha512').update(fs.readFileSync(tarball)).digest('base64');
  if (!fs.readFileSync('pnpm-lock.yaml', 'utf8').includes(`'${spec}':\n    resolution: {integrity: sha512-${digest}`)) {
    throw new Error('it differs from the lockfile');
  }
  const folder = fs.mkdtempSync(join(work, 'koffi-'));
  run('tar', '-xzf', tarball, '-C', folder, '--strip-components=1');
  return folder;
}

function addPackage(name, folder) {
  const isNeeded = (path) =>
    /(\.c?js|\.node|package\.json|LICENSE.*)$/.test(path) && !/^(musl|vendor|doc|cnoke)/.test(path);
  for (const path of filesIn(folder).filter(isNeeded)) {
    put(join('usr/lib/nuskit/node_modules', name, path), fs.readFileSync(join(folder, path)));
  }
}

function addKoffi() {
  if (!fs.existsSync('node_modules/koffi')) return console.error('Warning: no SPP, since koffi is not installed.');
  const koffi = fs.realpathSync('node_modules/koffi');
  addPackage('koffi', koffi);
  for (const processor of PROCESSORS) {
    const name = `@koromix/koffi-linux-${processor}`;
    const installed = join(koffi, '..', name);
    try {
      if (fs.existsSync(installed)) addPackage(name, fs.realpathSync(installed));
      else if (!flags.offline) addPackage(name, download(name));
    } catch (error) {
      console.error(`Warning: no SPP on ${processor}, for want of ${name}: ${error.message.split('\n')[0]}`);
    }
  }
}

function addControlFiles() {
  const contents = filesIn(tree).map((path) => ({ path, bytes: fs.readFileSync(join(tree, path)) }));
  const sums = contents.map(({ path, bytes }) => `${createHash('md5').update(bytes).digest('hex')}  ${path}\n`);
  const kibibytes = contents.reduce((sum, { bytes }) => sum + Math.ceil(bytes.length / 1024), 0);
  const source = (name) => fs.readFileSync(`packaging/debian/${name}`, 'utf8');
  put('DEBIAN/control', source('control').replace('@VERSION@', version.replace('-', '~')).replace('@SIZE@', kibibytes));
  put('DEBIAN/md5sums', sums.sort().join(''));
  put('DEBIAN/conffiles', source('conffiles'));
  for (const name of ['postinst', 'prerm', 'postrm']) put(`DEBIAN/${name}`, source(name), 0o755);
}

await addAgent();
addKoffi();
put('usr/bin/nuskit-agent', fs.readFileSync('packaging/debian/nuskit-agent'), 0o755);
put('usr/lib/systemd/system/nuskit-agent.service', fs.readFileSync('packaging/nuskit-agent.service'));
// It may come to hold a setup code.
put('etc/nuskit/agent.yaml', fs.readFileSync('packaging/agent.yaml'), 0o600);
addControlFiles();

const deb = join(out, `nuskit-agent_${version}_all.deb`);
fs.mkdirSync(out, { recursive: true });
// The dpkg of Debian 11 cannot read zstd, which Ubuntu's would choose.
run('dpkg-deb', '--root-owner-group', '-Zgzip', '--build', tree, deb);
console.log(deb);
