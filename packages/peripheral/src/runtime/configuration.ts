// Declares each of the agent's options once. The flags, the configuration file and `startAgent` follow from the table.
import { dirname, resolve } from 'node:path';
import { read, readDocument, type Reader } from '@nuskit/command';
import { checkDeviceName, checkNewSetupCode, checkPage, parseUdpAddress } from '@nuskit/protocol';
import { invalidInput, listOf, PERMISSIONS } from '@nuskit/protocol';
import { WAY_CODES, WAYS } from '../access/ways.ts';
import { MAX_METHOD_TIMEOUT_MS, type CustomMethod } from '../agent/methods/custom-methods.ts';
import { executableMethod } from '../agent/methods/executable-method.ts';
import type { IdentityOptions } from '../identity/identity.ts';
import { checkAddresses } from './check-addresses.ts';
import { readBackend, readLinks, readMethods, readPermissions } from './given-options.ts';
import * as form from './option-forms.ts';
import { AVAILABILITIES, type AgentOptions } from './options.ts';
import { simulatedNetwork } from './simulated-networks.ts';

const FORMAT_VERSION = 1;

/** What a configuration file says. A program is a path and its arguments. */
export interface Configuration extends Omit<AgentOptions, 'identify'> {
  version?: number;
  identify?: string[];
  onStateChange?: string[];
  /** Every program that the file names. */
  programs: string[];
}

/** Added to the environment of the methods' programs. */
type Variables = Readonly<Record<string, string>>;

type WayOption = (typeof WAYS)[number]['name'] | (typeof WAY_CODES)[number]['key'];

const wayOptions: Record<string, form.Form> = {};
for (const { name, help, modes, code } of WAYS) {
  wayOptions[name] = { ...(modes ? form.flagOrMode(modes) : form.flag), flags: { [`--${name}`]: help } };
  if (code) wayOptions[code.key] = form.text(code.check);
}

const version = read.refined(read.integer(1, 1_000_000), (number) => {
  if (number <= FORMAT_VERSION) return number;
  throw invalidInput(`Version ${number} is for a newer nuskit.`, `This one reads version ${FORMAT_VERSION}.`);
});

/** A method is its program, or a section that has more to say. */
function method(command: Reader<string[]>, env: Variables | undefined): Reader<CustomMethod> {
  const short = read.refined(command, (run) => executableMethod(run, { env }));
  const long = read.refined(
    read.section({
      run: command,
      undo: command,
      secret: read.flag,
      timeoutSeconds: form.seconds(1, MAX_METHOD_TIMEOUT_MS / 1000),
    }),
    ({ run, timeoutSeconds: timeoutMs, ...rest }) => {
      if (!run) throw invalidInput('This method has no program.', 'Give run.');
      return executableMethod(run, { ...rest, timeoutMs, env });
    },
  );
  return (value, ...rest) => (value.kind === 'section' ? long : short)(value, ...rest);
}

/** In the order of the flags' help. A file's paths start from `folder`, and its programs are added to `programs`. */
export function optionTable(
  folder = '.',
  programs: string[] = [],
  env?: Variables,
): form.Forms<Omit<Configuration, 'programs'>> {
  const { flag, text } = form;
  const [path, command] = [form.pathFrom(folder), form.commandFrom(folder, programs)];
  const duration: form.Form<number> = { given: 'milliseconds', written: form.seconds(0, 86_400) };
  return {
    version: { written: version },
    name: {
      ...text(checkDeviceName),
      flags: { '--name <name>': 'the name to advertise (default: nuskit- and the short id)' },
    },
    code: text(checkNewSetupCode),
    stateDir: { given: 'text', written: path },
    bootFolder: {
      given: ['true or a path', (value) => (typeof value === 'string' || value === true ? value : undefined)],
      written: form.flagOr(path),
    },
    writeCode: flag,
    available: {
      ...form.word(AVAILABILITIES),
      flags: { '--available <when>': 'when clients are let in (default: always)' },
    },
    checks: checkAddresses,
    windowMs: duration,
    graceMs: duration,
    lingerMs: duration,
    onStateChange: { written: command },
    adapter: { given: 'name', written: read.text },
    unblock: flag,
    wait: {
      ...flag,
      flags: {
        '--wait': 'wait for Bluetooth (default: only under systemd, or with a configuration)',
        '--no-wait': 'exit 3 if Bluetooth is not usable at the start',
      },
    },
    listen: {
      ...form.addresses(parseUdpAddress),
      flags: { '--listen <url>': 'serve only udp://HOST:PORT?mtu=N, with no radio (repeatable)' },
    },
    simulate: {
      given: ['a list of networks', (value) => listOf(value).map(simulatedNetwork)],
      flags: { '--simulate <networks.json>': 'simulate Wi-Fi and the system, and touch nothing real' },
    },
    ...(wayOptions as form.Forms<Pick<AgentOptions, WayOption>>),
    page: {
      ...text(checkPage),
      flags: { '--page <url>': "the https address of your copy of the web page, for the device's link to open" },
    },
    open: { ...flag, flags: { '--open': 'run with no setup code, so that anyone in range can set the device up' } },
    wifiInterface: text(),
    allow: {
      given: ['an object such as { sshKeys: false }', readPermissions],
      written: read.section(Object.fromEntries(PERMISSIONS.map((name) => [name, read.flag]))),
    },
    sshUser: text(),
    files: form.section('files', '{ folders: [path] }', {
      folders: { given: 'texts', written: read.list(path) },
      maxBytes: form.integer(0, Number.MAX_SAFE_INTEGER),
    }),
    logs: form.section('logs', '{ file: path }', { file: { given: 'text', written: path } }),
    tunnel: form.section('tunnel', '{ ports: [22, 80] }', { ports: form.ports }),
    identify: { given: 'callback', written: command },
    methods: {
      given: ['an object of methods by name', readMethods],
      written: read.refined(read.dictionary(method(command, env)), (all) => Object.fromEntries(all)),
    },
    links: { given: ['an Observable or an iterable of links', readLinks] },
    network: { given: ['a NetworkBackend', readBackend] },
    log: { given: 'callback' },
    signal: { given: 'signal' },
  };
}

/** Reads and checks a configuration file, whose `…Seconds` give the options named `…Ms`. */
export async function readConfiguration(path: string, env?: Variables): Promise<Configuration> {
  const programs: string[] = [];
  const renamed = <T>(fields: Record<string, T>, from: RegExp, to: string): Record<string, T> =>
    Object.fromEntries(Object.entries(fields).map(([key, value]) => [key.replace(from, to), value]));
  const readers = renamed(
    form.partsOf(optionTable(dirname(resolve(path)), programs, env), 'written'),
    /Ms$/,
    'Seconds',
  );
  const fields = await readDocument(path, read.section(readers), { unattended: true });
  return { ...renamed(fields, /Seconds$/, 'Ms'), programs };
}

/** Gives the options in their standard form, with the codes by kind. Throws if they cannot be used. */
export function checkOptions<Options extends Omit<AgentOptions, 'identify'>>(
  typed: Options,
): Options & IdentityOptions {
  const options = form.checkEach(optionTable(), typed);
  if (options.open && options.code !== undefined) {
    throw invalidInput('There is both a setup code and `open`.', 'Give one of them.');
  }
  const wayCodes = WAY_CODES.map((kind) => ({ ...kind, isOn: Boolean(options[kind.way]), fixed: options[kind.key] }));
  return { ...options, wayCodes };
}
