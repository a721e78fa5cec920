import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { read, readDocument, type Reader } from '@nuskit/command';
import {
  checkDeviceName,
  checkEspressifCode,
  checkNewSetupCode,
  checkPage,
  invalidInput,
  parseUdpAddress,
  PERMISSIONS,
} from '@nuskit/protocol';
import { AVAILABILITIES, type AgentOptions } from './options.ts';
import { MAX_METHOD_TIMEOUT_MS, type CustomMethod } from '../agent/methods/custom-methods.ts';
import { executableMethod } from '../agent/methods/executable-method.ts';

const FORMAT_VERSION = 1;
const DAY_SECONDS = 86_400;

/** What a configuration file says. Programs are a path and its arguments. */
export interface Configuration extends Omit<
  AgentOptions,
  'identify' | 'simulate' | 'network' | 'links' | 'log' | 'signal'
> {
  identify?: string[];
  onStateChange?: string[];
  /** Every program that the file names. */
  programs: string[];
}

const seconds = (least: number, most = DAY_SECONDS): Reader<number> =>
  read.refined(read.integer(least, most), (count) => count * 1000);

const version = read.refined(read.integer(1, 1_000_000), (number) => {
  if (number <= FORMAT_VERSION) return number;
  throw invalidInput(`Version ${number} is for a newer nuskit.`, `This one reads version ${FORMAT_VERSION}.`);
});

/** Takes `true` and `false`, or whatever `other` does. */
function flagOr<T>(other: Reader<T>): Reader<boolean | T> {
  return (value, name, complain) => read.flag(value, name, () => undefined) ?? other(value, name, complain);
}

function configurationReader(folder: string): Reader<Configuration> {
  const programs: string[] = [];
  const path = read.refined(read.text, (typed) => {
    if (typed.trim() !== '' && !/^~|\0/.test(typed)) return resolve(folder, typed);
    throw invalidInput('This is not a path.', 'Write it in full, from /.');
  });

  const command = read.refined(read.list(read.text), ([typed = '', ...args]) => {
    const program = typed.includes('/') ? resolve(folder, typed) : typed;
    if (typed === '' || (/\s/.test(typed) && !existsSync(program)) || [typed, ...args].join().includes('\0')) {
      throw invalidInput('This is not a program, and no shell reads it.', 'Write it like [/usr/bin/blink, --twice].');
    }
    programs.push(program);
    return [program, ...args];
  });

  const longMethod = read.refined(
    read.section({ run: command, timeoutSeconds: seconds(1, MAX_METHOD_TIMEOUT_MS / 1000) }),
    ({ run, timeoutSeconds }) => {
      if (!run) throw invalidInput('This method has no program.', 'Give run.');
      return executableMethod(run, timeoutSeconds);
    },
  );
  const shortMethod = read.refined(command, (run) => executableMethod(run));
  const method: Reader<CustomMethod> = (value, ...rest) =>
    (value.kind === 'section' ? longMethod : shortMethod)(value, ...rest);

  const { flag, text } = read;
  const keys = read.section({
    version,
    name: read.refined(text, checkDeviceName),
    code: read.refined(text, checkNewSetupCode),
    open: flag,
    stateDir: path,
    bootFolder: flagOr(path),
    writeCode: flag,
    available: read.oneOf(AVAILABILITIES),
    windowSeconds: seconds(0),
    graceSeconds: seconds(0),
    lingerSeconds: seconds(0),
    onStateChange: command,
    adapter: text,
    unblock: flag,
    wait: flag,
    listen: read.list(read.refined(text, (url) => (parseUdpAddress(url), url))),
    spp: flag,
    console: flag,
    consoleCode: read.refined(text, checkNewSetupCode),
    improv: flagOr(read.oneOf(['window'])),
    espressif: flag,
    espressifCode: read.refined(text, checkEspressifCode),
    page: read.refined(text, checkPage),
    wifiInterface: text,
    allow: read.section(Object.fromEntries(PERMISSIONS.map((name) => [name, flag]))),
    sshUser: text,
    files: read.section({ folders: read.list(path), maxBytes: read.integer(0, Number.MAX_SAFE_INTEGER) }),
    identify: command,
    methods: read.refined(read.dictionary(method), (methods) => Object.fromEntries(methods)),
  });

  return read.refined(keys, ({ windowSeconds, graceSeconds, lingerSeconds, ...rest }) => ({
    ...rest,
    windowMs: windowSeconds,
    graceMs: graceSeconds,
    lingerMs: lingerSeconds,
    programs,
  }));
}

/** Reads and checks a configuration file. Relative paths in it start from its own folder. */
export function readConfiguration(path: string): Promise<Configuration> {
  return readDocument(path, configurationReader(dirname(resolve(path))), { unattended: true });
}
