import { open, rename, rm, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { errnoOf, invalidInput, messageOf, NuskitError, printable } from '@nuskit/protocol';
import { formatCsv } from './csv.ts';
import type { FleetResult } from './types.ts';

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
  message: ({ error, notes }) => (error ? `${error.message} ${error.hint}` : notes.join(' ')),
};
const FORMAT = 'nuskit-fleet-report';
const START_OF_A_REPORT = new RegExp(`^(\ufeff?${Object.keys(COLUMNS).join('.')}|\\{\\s*"format": "${FORMAT}"|$)`);

function asCsv(results: readonly FleetResult[]): string {
  const rows = results.map((result) => Object.values(COLUMNS).map((cell) => cell(result) ?? ''));
  return formatCsv([Object.keys(COLUMNS), ...rows]);
}

function asJson(devices: readonly FleetResult[]): string {
  const ok = devices.every(({ status }) => status === 'done');
  return `${JSON.stringify({ format: FORMAT, version: 1, ok, devices }, undefined, 2)}\n`;
}

async function startOf(path: string): Promise<string> {
  const file = await open(path).catch((error: unknown) => {
    if (errnoOf(error) === 'ENOENT') return undefined;
    throw error;
  });
  if (!file) return '';
  const { buffer, bytesRead } = await file.read(Buffer.alloc(200)).finally(() => file.close());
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
      throw new NuskitError('state-unusable', message, 'Check its folder, close it in other programs, and run again.');
    } finally {
      await rm(draft, { force: true }).catch(() => undefined);
    }
  }

  await withDraft('', async () => {
    // It might be the fleet file, with the only copy of the codes.
    if (START_OF_A_REPORT.test(await startOf(path))) return;
    throw invalidInput(`${printable(path)} exists, and is not a report.`, 'Give the report another name.');
  });
  return (results) => withDraft(format(results), () => rename(draft, path));
}
