import * as v from 'valibot';
import { messageOf, protocolError, type Failure, type NuskitError } from '../primitives/errors.ts';
import { decodeCbor, encodeCbor } from '../messages/cbor.ts';
import { failureSchema } from './methods.ts';

/** One schema for all five kinds of message, so that a kind from a later version is ignored and is no error. */
const envelopeSchema = v.object({
  id: v.pipe(v.number(), v.safeInteger()),
  method: v.optional(v.string()),
  params: v.optional(v.unknown()),
  cancel: v.optional(v.boolean()),
  progress: v.optional(v.object({ step: v.string(), message: v.string() })),
  result: v.optional(v.unknown()),
  error: v.optional(failureSchema),
});

export type Envelope = v.InferOutput<typeof envelopeSchema>;

/** The four bytes from this one on start no CBOR, so they mark the frames of streams. */
export const FIRST_FRAME_TYPE = 0x1c;

export function isStreamFrame([type = 0]: Uint8Array): boolean {
  return type >= FIRST_FRAME_TYPE && type < FIRST_FRAME_TYPE + 4;
}

export function decodeEnvelope(bytes: Uint8Array): Envelope {
  const parsed = v.safeParse(envelopeSchema, decodeCbor(bytes));
  if (!parsed.success) throw protocolError('A message was refused: it is no request or reply.');
  return parsed.output;
}

/** Why a reply would not reach a client, whatever its id, or nothing if it would. */
export function replyProblem(
  reply: { result: unknown } | { error: unknown } | { progress: unknown },
): string | undefined {
  try {
    decodeEnvelope(encodeCbor({ id: Number.MAX_SAFE_INTEGER, ...reply }));
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** The start of `text`, with no half of a character in it, which no message may hold. */
export function sendableText(text: string, maxLength: number): string {
  const start = text.length > maxLength ? `${text.slice(0, maxLength).replace(/\p{Cs}$/u, '')}…` : text;
  return start.replace(/\p{Cs}/gu, '\ufffd');
}

/** Fits the smallest buffer that a client can announce, even at four bytes a character. */
export function shortened({ code, message }: NuskitError): Failure {
  return { code: sendableText(code, 32), message: sendableText(message, 80), hint: '' };
}

/** Names the field at fault. valibot's own message would repeat the value, which may be a password. */
export function describeIssue([issue]: readonly v.BaseIssue<unknown>[]): string {
  const path = issue && v.getDotPath(issue);
  return path ? `the field ${path} is missing or malformed` : 'it is malformed';
}
