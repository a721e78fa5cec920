import { pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { NuskitError, protocolError, readOptions } from '@nuskit/protocol';
import { checkLogQuery } from '@nuskit/protocol/streams';
import type { Abortable, Device } from '../device/device.ts';
import { openStream } from '../device/streams.ts';

/** A few compressed bytes can stand for a thousand times as many, so a device is not trusted to stop by itself. */
const MAX_BYTES = 64 * 1024 * 1024;
const MAX_LINES = 1_000_000;
const MAX_LINE_LENGTH = 16_384;

/** For `readLogs`. */
export interface LogsOptions extends Abortable {
  /** Gives only the lines of this systemd unit, such as `NetworkManager`. */
  unit?: string;
  /** How many of the latest lines to give, up to 100,000. Default: 200. */
  lines?: number;
  /** Then gives each new line, until you leave the loop or abort. */
  follow?: boolean;
}

/**
 * Gives a device's log, a line at a time. A line is as the device wrote it, so escape it before you show it. A line
 * of over 16,384 characters comes in parts, and after 64 MiB or a million lines the error is `protocol-error`.
 */
export async function* readLogs(device: Device, options?: LogsOptions): AsyncGenerator<string, void> {
  const kinds = { unit: 'text', lines: 'number', follow: 'flag', signal: 'signal' } as const;
  const { signal, ...query } = readOptions('readLogs', options, kinds);
  const { stream } = await openStream(device, 'logs', checkLogQuery(query), { signal });
  void stream.end();
  try {
    yield* linesOf(stream);
  } finally {
    stream.abort(new NuskitError('cancelled', 'The client has read enough of the log.', 'Ask for it again.'));
  }
}

/** The lines in a raw DEFLATE stream. Only as much is inflated as the caller has asked for. */
export async function* linesOf(compressed: AsyncIterable<Uint8Array>): AsyncGenerator<string, void> {
  const inflated: AsyncIterable<Uint8Array> = pipeline(compressed, createInflateRaw(), () => undefined);
  const decoder = new TextDecoder();
  let [rest, bytes, count] = ['', 0, 0];
  try {
    for await (const chunk of inflated) {
      const text = rest + decoder.decode(chunk, { stream: true });
      const lines = text.split('\n').flatMap(partsOf);
      rest = lines.pop() ?? '';
      if ((bytes += chunk.length) > MAX_BYTES || (count += lines.length) > MAX_LINES) {
        const message = 'The log was stopped at its limit of 64 MiB or a million lines.';
        throw new NuskitError('protocol-error', message, 'Ask for fewer lines, or for one unit.');
      }
      for (const line of lines) yield line.replace(/\r$/, '');
    }
  } catch (error) {
    throw error instanceof NuskitError ? error : protocolError('The compressed log is damaged.');
  }
  rest += decoder.decode();
  if (rest !== '') yield rest;
}

function partsOf(line: string): string[] {
  const count = Math.max(1, Math.ceil(line.length / MAX_LINE_LENGTH));
  return Array.from({ length: count }, (_, at) => line.slice(at * MAX_LINE_LENGTH, (at + 1) * MAX_LINE_LENGTH));
}
