// The host key came over a session that the setup code authenticated, so ssh need not ask for a blind "yes".
import { mkdir, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { errnoOf, hasCode, ignoringErrno, invalidInput, messageOf, type HostKey } from '@nuskit/protocol';
import type { Login } from '../device/login.ts';
import type { Provisioned } from '../device/results.ts';
import { shownSteps } from '../fleet/shown-steps.ts';
import { appendWhole } from './append-whole.ts';
import type { DeviceOptions, DeviceSession, Report } from './device-session.ts';
import { provisionedLines } from './terminal/describe.ts';
import { canPrompt, confirm } from './terminal/prompts.ts';

export interface KnownHostsOptions extends DeviceOptions {
  /** Left out, a terminal is asked. */
  addHostKey?: boolean;
  knownHosts?: string;
}

function isWanted({ addHostKey, knownHosts }: KnownHostsOptions): boolean | undefined {
  return addHostKey ?? (knownHosts === undefined ? undefined : true);
}

export function checkKnownHostsOptions(options: KnownHostsOptions): void {
  if (!options.open || !isWanted(options)) return;
  const message = 'With --open nothing proves that a host key belongs to the device, so it cannot be added.';
  throw invalidInput(message, 'Leave out --add-host-key and --known-hosts, or use a setup code.');
}

/** The report of a change that succeeded, after its host key has been offered to `known_hosts`. */
export async function reportProvisioned(
  session: DeviceSession,
  result: Provisioned,
  options: KnownHostsOptions,
): Promise<Report> {
  session.steps.end();
  result.warnings.forEach(session.warnings.add);
  const knownHosts = await offerHostKey(session, result.login, options);
  const shown = { ...result, steps: shownSteps(result) };
  return {
    value: { ...shown, knownHosts, warnings: session.warnings.all },
    lines: provisionedLines(session.device.name, shown, knownHosts),
  };
}

/** Gives the file that now has the key. It never fails, since the device is set up whatever happens here. */
async function offerHostKey(
  { device, warnings, signal }: DeviceSession,
  login: Login | null,
  options: KnownHostsOptions,
): Promise<string | null> {
  const path = resolve(options.knownHosts ?? join(homedir(), '.ssh', 'known_hosts'));
  const wanted = isWanted(options);
  const notAdded = (message: string): null => {
    const hint = 'When ssh asks whether to trust the device, compare the fingerprint that it shows.';
    warnings.add({ code: 'host-key-not-added', message: `The host key was not added. ${message}`, hint });
    return null;
  };
  if (wanted === false || !device.authenticated) return null;
  if (!login?.hostKey || login.hosts.length === 0) {
    const lack = login?.hostKey ? 'The device has no address.' : 'The device sent none: it does so with --ssh-key.';
    return wanted ? notAdded(lack) : null;
  }
  try {
    const text = (await readFile(path, 'utf8').catch(ignoringErrno('ENOENT'))) ?? '';
    const line = knownHostsLine(login, login.hostKey);
    if (text.split(/\r?\n/).includes(line)) return path;
    const question = `Add the device's host key to ${path}, so that ssh trusts it?`;
    if (!(wanted ?? (canPrompt() && (await confirm(question, true, signal))))) return null;
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    // Older lines for the same name stay: ssh accepts a host if any line has its key.
    await appendWhole(path, `${/[^\n]$/.test(text) ? '\n' : ''}${line}\n`);
    return path;
  } catch (error) {
    return hasCode(error, 'cancelled')
      ? null
      : notAdded(`${path} cannot be written (${errnoOf(error) ?? messageOf(error)}).`);
  }
}

/** ssh looks names up in lower case. */
function knownHostsLine({ hosts, port }: Login, { type, key }: HostKey): string {
  const patterns = hosts.map((host) => (port === 22 ? host : `[${host}]:${port}`).toLowerCase());
  return `${patterns.join(',')} ${type} ${key}`;
}
