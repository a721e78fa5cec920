import * as v from 'valibot';
import { protocolError } from '../primitives/errors.ts';
import { decodeCbor } from '../messages/cbor.ts';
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

export function decodeEnvelope(bytes: Uint8Array): Envelope {
  const parsed = v.safeParse(envelopeSchema, decodeCbor(bytes));
  if (!parsed.success) throw protocolError('A message was refused: it is no request or reply.');
  return parsed.output;
}

/** Names the field at fault. valibot's own message would repeat the value, which may be a password. */
export function describeIssue([issue]: readonly v.BaseIssue<unknown>[]): string {
  const path = issue && v.getDotPath(issue);
  return path ? `the field ${path} is missing or malformed` : 'it is malformed';
}
