import { open, rename, rm, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { formatCsv } from '@nuskit/command';
import { errnoOf, ignoringErrno, invalidInput, messageOf, NuskitError, printable } from '@nuskit/protocol';
import { isAboutIgnored } from './run/row-results.ts';
import type { FleetResult } from './types.ts';

/** What a person should know of a row, or do about it. */
export function adviceOf({ error, notes, warnings }: FleetResult): string[] {
  // The notes say already what an old agent left out.
  const told = [...(error ? [error] : []), ...warnings.filter((warning) => !isAboutIgnored(warning))];
  return [...told.map(({ message, hint }) => `${withFullStop(message)} ${hint}`.trim()), ...notes];
}

/** A message may end in a program's own words, which would run on into the hint. */
function withFullStop(message: string): string {
  return /[.!?]$/.test(message) ? message : `${message}.`;
}

const COLUMNS: Record<string, (result: FleetResult) => string | null | undefined> = {
  device: ({ device }) => device,
  status: ({ status }) => status,
  ssid: ({ ssid }) => ssid,
  hostname: ({ hostname }) => hostname,
  addresses: ({ addresses }) => addresses.join(' '),
  finishedAt: ({ finishedAt }) => finishedAt,
  seconds: ({ seconds }) => String(seconds),
  attempts: ({ attempts }) => String(attempts),
  error: ({ error }) => error?.code,
  message: (result) => adviceOf(result).join(' '),
  // Not "macAddress", which a fleet file that is made from the report would take for the Bluetooth address.
  wifiMacAddress: ({ macAddress }) => macAddress,
  login: ({ login }) => login?.command ?? login?.user,
  hostKey: ({ login }) => login?.hostKey?.fingerprint,
  description: ({ description }) => description,
  id: ({ id }) => id,
  steps: ({ steps }) => (steps.length > 0 ? JSON.stringify(steps) : ''),
};
const FORMAT = 'nuskit-fleet-report';
/** The first release's reports end at this column. */
const SHORTEST = Object.keys(COLUMNS).indexOf('message') + 1;

/** A report to which someone has added a column may hold the only copy of the codes, and no longer counts as one. */
function isReport(start: string): boolean {
  const headings = (start.trim().split(/[\r\n]/)[0] ?? '').split(/[,;\t]/);
  const isCsv = headings.length >= SHORTEST && headings.every((heading, at) => heading === Object.keys(COLUMNS)[at]);
  return isCsv || new RegExp(`^(\\{\\s*"format": "${FORMAT}"|$)`).test(start);
}

function asCsv(results: readonly FleetResult[]): string {
  const rows = results.map((result) => Object.values(COLUMNS).map((cell) => cell(result) ?? ''));
  return formatCsv([Object.keys(COLUMNS), ...rows]);
}

function asJson(devices: readonly FleetResult[]): string {
  const ok = devices.every(({ status }) => status === 'done');
  return `${JSON.stringify({ format: FORMAT, version: 1, ok, devices }, undefined, 2)}\n`;
}

async function startOf(path: string): Promise<string> {
  const file = await open(path).catch(ignoringErrno('ENOENT'));
  if (!file) return '';
  const { buffer, bytesRead } = await file.read(Buffer.alloc(400)).finally(() => file.close());
  return buffer.toString('utf8', 0, bytesRead);
}

/** Finds out before the run whether its report can be written, and gives the way to write it. */
export async function prepareReport(path: string): Promise<(results: readonly FleetResult[]) => Promise<void>> {
  const format = { '.csv': asCsv, '.json': asJson }[extname(path).toLowerCase()];
  if (!format) throw invalidInput(`The report ${printable(path)} has no known format.`, 'End it in .csv or .json.');
  const draft = `${path}.${process.pid}.tmp`;
  async function withDraft(content: string, then: () => Promise<void>): Promise<void> {
    try {
      await writeFile(draft, content, { flag: 'wx' });
      await then();
    } catch (error) {
      if (error instanceof NuskitError) throw error;
      const message = `Cannot write the report ${printable(path)}: ${errnoOf(error) ?? printable(messageOf(error))}.`;
      const hint = 'Check its folder and the room on its disk, close it in other programs, and run again.';
      throw new NuskitError('state-unusable', message, hint);
    } finally {
      await rm(draft, { force: true }).catch(() => undefined);
    }
  }

  await withDraft('', async () => {
    if (isReport(await startOf(path))) return;
    throw invalidInput(`${printable(path)} exists, and is not a report.`, 'Give the report another name.');
  });
  return (results) => withDraft(format(results), () => rename(draft, path));
}
