import { createHmac } from 'node:crypto';
import { secureRandom, toHex } from '@nuskit/protocol';
import * as v from 'valibot';
import { ssidBytes } from '../../device/setup.ts';
import type { CheckedRow } from '../check-rows.ts';

const stepResults = v.array(v.object({ method: v.string(), result: v.unknown(), secret: v.optional(v.literal(true)) }));

const common = {
  device: v.string(),
  fingerprint: v.string(),
  requestId: v.string(),
  at: v.string(),
  /** One for each of the row's steps. It is `null` for a step marked `when: saved`, which runs with every change. */
  stepFingerprints: v.optional(v.array(v.nullable(v.string()))),
  /** The steps that this request leaves out, because an earlier one did them on the device with this id. */
  kept: v.optional(v.object({ id: v.string(), steps: stepResults })),
};

const login = v.object({
  user: v.string(),
  sshd: v.boolean(),
  port: v.number(),
  hosts: v.pipe(v.array(v.string()), v.readonly()),
  command: v.nullable(v.string()),
  hostKey: v.nullable(v.object({ type: v.string(), key: v.string(), fingerprint: v.string() })),
});

export const entrySchema = v.variant('state', [
  v.object({ ...common, state: v.literal('sending'), collect: v.optional(v.boolean()) }),
  v.object({
    ...common,
    state: v.literal('failed'),
    error: v.string(),
    id: v.optional(v.string()),
    possiblyDone: v.optional(v.array(v.string())),
  }),
  v.object({
    ...common,
    state: v.literal('done'),
    /** The id and the name that the device gave for itself. */
    identity: v.string(),
    hostname: v.string(),
    addresses: v.array(v.string()),
    notes: v.array(v.string()),
    seconds: v.number(),
    // The first release wrote none of these, and passes over them.
    warnings: v.optional(v.array(v.object({ code: v.string(), message: v.string(), hint: v.string() }))),
    macAddress: v.optional(v.string()),
    login: v.optional(login),
    steps: v.optional(stepResults),
    /** Only with a `before`, which may have named another network than the row does. */
    network: v.optional(v.object({ ssid: v.nullable(v.string()), ssidHex: v.nullable(v.string()) })),
    afterPending: v.optional(v.literal(true)),
  }),
]);

export type Entry = v.InferOutput<typeof entrySchema>;
export type Done = Extract<Entry, { state: 'done' }>;
export type StepRecord = Pick<Entry, 'stepFingerprints' | 'kept'>;
/** What all entries of one request have in common. */
export type Stamp = Pick<Entry, 'device' | 'fingerprint' | 'requestId'> & StepRecord;

export function identityOf({ id, name }: { id: string; name: string }): string {
  return `${id} ${name}`;
}

export function deviceIdOf({ identity }: Done): string {
  return identity.replace(/ .*/s, '');
}

/** What earlier runs have done. */
export interface JournalState {
  /** Makes the same row look different in each journal. */
  readonly salt: string;
  /** The last entry for each device. */
  readonly entries: ReadonlyMap<string, Entry>;
}

export interface Journal extends JournalState {
  /** Resolves once the entry would survive a power cut. */
  append(entry: Entry): Promise<void>;
  close(): Promise<void>;
}

export function freshState(): JournalState {
  return { salt: toHex(secureRandom(16)), entries: new Map() };
}

/** For a run that nobody will resume. */
export function noJournal(): Journal {
  return { ...freshState(), append: () => Promise.resolve(), close: () => Promise.resolve() };
}

/** The same settings give the same text, in whatever order and form they were written. It is part of the format. */
function canonical(value: unknown, key?: string): unknown {
  if (key === 'ssid' || value instanceof Uint8Array) return toHex(ssidBytes(value as string | Uint8Array));
  if (Array.isArray(value)) return value.map((item) => canonical(item));
  if (typeof value !== 'object' || value === null) return value;
  return Object.entries(value)
    .filter(([, inner]) => inner !== undefined && inner !== false)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, inner]) => [name, canonical(inner, name)]);
}

/** In a step's input only the order of the keys makes no difference. It is part of the format too. */
function canonicalInput(value: unknown): unknown {
  if (value instanceof Uint8Array) return { bytes: toHex(value) };
  if (Array.isArray(value)) return value.map(canonicalInput);
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? Number(value) : value;
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return { entries: entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, inner]) => [key, canonicalInput(inner)]) };
}

/** Keyed with the setup code, so that the journal alone is no way to test guesses at a password or a token. */
function keyedDigest(code: CheckedRow['code'], content: unknown[]): string {
  return createHmac('sha256', code).update(JSON.stringify(content)).digest('hex').slice(0, 32);
}

export function fingerprintOf({ device, code, setup, fileDigests }: CheckedRow, salt: string): string {
  const { files = [], steps = [], ...settings } = setup;
  const enrolment = [files.map(({ name }) => name), fileDigests, canonicalInput(steps)];
  return keyedDigest(code, [salt, device, canonical(settings), ...(files.length + steps.length > 0 ? enrolment : [])]);
}

export function stepFingerprintsOf({ device, code, setup }: CheckedRow, salt: string): StepRecord['stepFingerprints'] {
  return setup.steps?.map((step) => (step.when ? null : keyedDigest(code, [salt, device, canonicalInput(step)])));
}

/** The first release knew a device whose name looks like an address, such as `b827eb12ab34`, by that name. */
function asNames(device: string): string[] {
  if (!/^([0-9A-F]{2}:){5}[0-9A-F]{2}$/.test(device)) return [];
  const digits = device.replaceAll(':', '');
  const spellings = [digits, digits.replace(/.{4}(?=.)/g, '$&-'), digits.replace(/.{6}(?=.)/, '$&-')];
  return spellings.flatMap((name) => [name, name.toLowerCase()]);
}

/** What the journal knows of a row, unless the row has changed since. */
export function entryOf(row: CheckedRow, { salt, entries }: JournalState): Entry | undefined {
  if (entries.size === 0) return undefined;
  const device = entries.has(row.device) ? row.device : asNames(row.device).find((name) => entries.has(name));
  const entry = device === undefined ? undefined : entries.get(device);
  return entry && entry.fingerprint === fingerprintOf({ ...row, device: entry.device }, salt) ? entry : undefined;
}

/** The steps that are possibly done on a row's device. A change to the row does not settle that. */
export function stepsInDoubt({ device }: CheckedRow, { entries }: JournalState): string[] | undefined {
  const entry = entries.get(device);
  return entry?.state === 'failed' ? entry.possiblyDone : undefined;
}
