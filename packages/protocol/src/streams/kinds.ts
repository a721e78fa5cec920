import * as v from 'valibot';
import { NuskitError, protocolError } from '../primitives/errors.ts';
import { quoted } from '../primitives/printable.ts';
import { describeIssue } from '../rpc/envelope.ts';
import { bytes, count, optionalText } from '../settings/schema.ts';
import type { Permission } from '../settings/table.ts';

const sha256 = v.pipe(bytes, v.length(32));

/** Every kind of stream, with the key of `allow` that it needs. docs/protocol.md says what each carries. */
export const STREAM_KINDS = {
  tunnel: {
    permission: 'tunnel',
    /** With no `port`, sshd's. `dryRun` checks that the port is listed, and connects to nothing. */
    params: v.object({ port: v.optional(count), dryRun: v.optional(v.boolean()) }),
    result: v.object({ port: count }),
  },
  logs: {
    permission: 'logs',
    params: v.object({ unit: optionalText, lines: v.optional(count), follow: v.optional(v.boolean()) }),
    result: v.object({}),
  },
  pull: {
    permission: 'pull',
    /** `has` describes the bytes that the client has. If the file begins with them, `offset` is their number, and else 0. */
    params: v.object({ name: v.string(), has: v.optional(v.object({ size: count, sha256 })) }),
    result: v.object({ path: v.string(), size: count, sha256, offset: count }),
  },
} satisfies Record<string, { permission: Permission; params: v.GenericSchema; result: v.GenericSchema }>;

export type StreamKind = keyof typeof STREAM_KINDS;
export type StreamParams<Kind extends StreamKind> = v.InferOutput<(typeof STREAM_KINDS)[Kind]['params']>;
export type StreamResult<Kind extends StreamKind> = v.InferOutput<(typeof STREAM_KINDS)[Kind]['result']>;

export function unknownStreamKind(kind: string): NuskitError {
  const message = `The device's nuskit is too old for ${quoted(kind.slice(0, 64))}.`;
  return new NuskitError('unknown-method', message, 'Update nuskit on the device.');
}

export function parseStreamParams<Kind extends StreamKind>(kind: Kind, params: unknown): StreamParams<Kind> {
  const parsed = v.safeParse(STREAM_KINDS[kind].params, params ?? {});
  if (parsed.success) return parsed.output;
  const message = `The device refused the stream: ${describeIssue(parsed.issues)}.`;
  throw new NuskitError('invalid-request', message, 'If the device has an older nuskit, update it.');
}

export function parseStreamResult<Kind extends StreamKind>(kind: Kind, result: unknown): StreamResult<Kind> {
  const parsed = v.safeParse(STREAM_KINDS[kind].result, result);
  if (parsed.success) return parsed.output;
  throw protocolError(`The reply that opens a stream was refused: ${describeIssue(parsed.issues)}.`);
}
