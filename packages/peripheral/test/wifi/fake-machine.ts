// A Linux machine in memory: its disk, its bus and its programs. Each use of one passes `machine.before`, which can fail it.
// A test file hands `files`, `bus` and `programs` to `vi.mock`.
import { dirname } from 'node:path';
import { NEVER, Subject, concat, filter, of, startWith } from 'rxjs';

export const machine = {
  disk: new Map<string, Buffer>(),
  /** Throws to make an operation fail. */
  before: (_operation: string): void => undefined,
  /** By name: takes a program's arguments, and gives what it prints. */
  programs: {},
  /** Holds up the search for a daemon. */
  ownerDelay: undefined as (() => Promise<unknown>) | undefined,
  busNames: new Set<string>(),
  objects: new Map(),
  /** What an interactive `wpa_cli` prints. */
  lines: new Subject<string>(),
  /** The name of the network that the radio is on. */
  link: undefined as string | undefined,
};

export function resetMachine() {
  const fresh = { disk: new Map(), programs: {}, busNames: new Set(), objects: new Map(), link: undefined };
  Object.assign(machine, fresh, { before: () => undefined });
}

export const put = (path, text) => void machine.disk.set(path, Buffer.from(text));
export const textAt = (path) => machine.disk.get(path)?.toString() ?? '';
export const pathsUnder = (folder) => [...machine.disk.keys()].filter((path) => path.startsWith(`${folder}/`)).sort();

function existing(path) {
  if (!machine.disk.has(path)) throw Object.assign(new Error(`no ${path}`), { code: 'ENOENT' });
  return machine.disk.get(path);
}

/** The random part of a draft's name is left out, so that an operation has the same name at each retry. */
const failable = (operations) =>
  Object.fromEntries(
    Object.entries(operations).map(([name, run]) => [
      name,
      async (path, ...rest) => {
        if (!/^\/(sys|proc)\//.test(path)) machine.before(`${name} ${path.replace(/\.\w{8}\.tmp$/, '.tmp')}`);
        return run(path, ...rest);
      },
    ]),
  );
const nothing = async () => undefined;

export const files = failable({
  readFile: (path, encoding) => existing(path).toString(encoding),
  readdir: (folder) => [...new Set(pathsUnder(folder).map((path) => path.slice(folder.length + 1).split('/')[0]))],
  stat: (path) => (existing(path), { mode: 0o644, uid: 0, gid: 0 }),
  writeFile: put,
  rm: (path, { force = false } = {}) => void (force || existing(path), machine.disk.delete(path)),
  rename: (from, to) => void (machine.disk.set(to, existing(from)), machine.disk.delete(from)),
  open: (path, _flags, mode) => ({
    writeFile: async (content) => (put(path, content), (machine.disk.get(path).mode = mode)),
    sync: async () => machine.before(`sync in ${dirname(path)}`),
    ...{ chmod: nothing, chown: nothing, close: nothing },
  }),
  ...{ mkdir: nothing, chmod: nothing, chown: nothing },
});

async function run(program, ...args) {
  machine.before([program, ...args].join(' '));
  return machine.programs[program]?.(...args) ?? '';
}
export const programs = {
  runSystemTool: run,
  hasSystemd: () => true,
  printedBy: (...command) => run(...command).catch(() => ''),
  tryProgram: async () => ({ printed: '', error: undefined }),
  linesOf: (program) => (program === 'wpa_cli' ? machine.lines.pipe(startWith('Interactive mode')) : NEVER),
  ifAgentDies: () => () => undefined,
};

const PROPERTIES = 'org.freedesktop.DBus.Properties';
const signals = new Subject();

/** One connection serves the backend and the fake daemons. It needs the real `plain` and `DBusError`. */
export const busOf = ({ plain, DBusError }) => ({
  closed: new Promise(() => undefined),
  close: () => undefined,
  ownerNow: async (name) => (await machine.ownerDelay?.(), machine.busNames.has(name) ? name : undefined),
  owner: (name) => concat(of(name), NEVER),
  signals: ({ path, member }) => signals.pipe(filter((each) => each.path === path && each.member === member)),
  async call({ path, interface: name, member, body }) {
    await undefined;
    machine.before(`${member} ${path} ${name === PROPERTIES ? (body[1] ?? '') : ''}`);
    const object = machine.objects.get(path)?.[name === PROPERTIES ? body[0] : name];
    if (!object) throw new DBusError('org.freedesktop.DBus.Error.UnknownObject', path);
    if (name !== PROPERTIES) return [object.methods[member].run(plain(body))].flat();
    if (member === 'Set') return object.set(body[1], plain(body[2]));
    return [member === 'Get' ? object.properties()[body[1]] : object.properties()];
  },
  objects,
});

export const objects = {
  export: (path, interfaces) => (machine.objects.set(path, interfaces), () => machine.objects.delete(path)),
  emit: (path, _interface, member, _signature, body) => signals.next({ path, member, body }),
  emitChanged: (path, name, values) => signals.next({ path, member: 'PropertiesChanged', body: [name, values] }),
};
