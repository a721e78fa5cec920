import { existsSync } from 'node:fs';
import { readFile, realpath, rm, stat } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { MAIN_CONF, parseMainConf } from '@nuskit/bluez';
import { ignoringErrno, invalidInput, quoted } from '@nuskit/protocol';
import { storageFailure, writeDurably } from '../../host/durable-file.ts';
import { runExecutable } from '../../host/executable.ts';
import { hasSystemd } from '../../host/system-tool.ts';
import {
  stateOf,
  TUNING_NAMES,
  withoutTunings,
  withTunings,
  type TuningName,
  type TuningState,
} from './main-conf-edits.ts';

export interface TuneOptions {
  /** The folder that stands for `/`, such as a mounted image. */
  readonly root?: string;
  /** Takes out what an earlier run added. */
  readonly undo?: boolean;
  /** The names of the settings to turn off. */
  readonly without?: readonly string[];
  /** Whether a bluetoothd that is running is restarted to read a change. Default: true. */
  readonly restart?: boolean;
  readonly signal: AbortSignal;
}

export interface Tuned {
  readonly path: string;
  readonly changed: boolean;
  readonly restarted: boolean;
  readonly settings: Readonly<Record<string, TuningState>>;
  /** What happened, for a person. */
  readonly lines: string[];
}

const STATE_WORDS: Record<TuningState, string> = {
  on: 'set by nuskit',
  off: 'turned off',
  owner: 'left as you set it',
  absent: 'not set',
};

function tuningNamed(name: string): TuningName {
  const known = TUNING_NAMES.find((each) => each === name);
  if (known) return known;
  throw invalidInput(`There is no Bluetooth setting ${quoted(name)}.`, `Choose from ${TUNING_NAMES.join(', ')}.`);
}

function refuseUnreadable(path: string, content: string): void {
  const at = parseMainConf(content).findIndex(({ kind }) => kind === 'invalid');
  if (at < 0) return;
  throw invalidInput(
    `Line ${at + 1} of ${path} is not a comment, a [section] or a setting in a section, so BlueZ ignores the whole file.`,
    'Correct that line, save the file as UTF-8 with no byte order mark, and run "nuskit-agent tune-bluetooth".',
  );
}

/** The file that `path` stands for. In a mounted image, an absolute link would lead to this machine's own file. */
async function follow(path: string, root: string): Promise<string> {
  const target = existsSync(path) ? await realpath(path) : join(await realpath(dirname(path)), 'main.conf');
  if (!relative(await realpath(root), target).startsWith('..')) return target;
  throw invalidInput(`${path} is a link that leads out of ${root}.`, 'Run this on the device itself.');
}

/** Gives the file's text before and after. Latin-1 carries every byte through unchanged. */
async function rewrite(path: string, edit: (content: string) => string): Promise<[before: string, after: string]> {
  const existing = await stat(path).catch(ignoringErrno('ENOENT'));
  const before = existing ? await readFile(path, 'latin1') : '';
  const after = edit(before);
  if (after === before) return [before, after];
  if (after === '') await rm(path);
  else
    await writeDurably(path, Buffer.from(after, 'latin1'), {
      mode: (existing?.mode ?? 0o644) & 0o777,
      owner: existing,
    });
  return [before, after];
}

/** Says whether systemd took the job. It does not wait, since at boot bluetooth.service may be waiting for us. */
async function restartBluetoothd(signal: AbortSignal): Promise<boolean> {
  if (!hasSystemd()) return false;
  return runExecutable(['systemctl', 'try-restart', '--no-block', 'bluetooth.service'], { signal }).then(
    () => true,
    () => false,
  );
}

/** Gives BlueZ the settings with which a device is found quickly and asks no phone to pair, or takes them back. */
export async function tuneBluetooth(options: TuneOptions): Promise<Tuned> {
  const { undo = false, restart = true, signal } = options;
  const without = options.without?.map(tuningNamed) ?? [];
  const root = resolve(options.root ?? '/');
  const path = join(root, MAIN_CONF);
  if (!existsSync(dirname(path))) {
    const advice = undo ? '' : ' Install BlueZ, then run "nuskit-agent tune-bluetooth".';
    const lines = [`There is no ${dirname(path)}, so no Bluetooth setting was changed.${advice}`];
    return { path, changed: false, restarted: false, settings: {}, lines };
  }

  const edit = (content: string): string => {
    if (undo) return withoutTunings(content);
    refuseUnreadable(path, content);
    return withTunings(content, without);
  };
  const [before, after] = await follow(path, root)
    .then((target) => rewrite(target, edit))
    .catch((error: unknown) => Promise.reject(storageFailure(path, error)));
  const changed = after !== before;
  const restarted = changed && restart && root === '/' && (await restartBluetoothd(signal));

  const states = TUNING_NAMES.map((name) => [name, stateOf(after, name)] as const);
  // A restart loads what the file sets, but the kernel keeps an interval that the file no longer mentions.
  const isInEffect = restarted && !undo && without.length === 0;
  const effect = isInEffect ? 'Bluetooth is restarting to read it.' : 'The change takes full effect at the next boot.';
  const lines = [
    changed ? `Changed ${path}. ${effect}` : `${path} needs no change.`,
    ...states.map(([name, state]) => `  ${name}: ${STATE_WORDS[state]}`),
  ];
  return { path, changed, restarted, settings: Object.fromEntries(states), lines };
}
