// The shapes of the settings on the wire.
import * as v from 'valibot';
import { SECURITIES, type EnterpriseSettings, type StaticIpv4, type WifiSettings } from '../messages/wifi.ts';
import { REPORTED_SETTINGS, SETTING_NAMES } from './plan.ts';
import type { Kinds } from './setting.ts';
import { SETTINGS, type Plan, type Reported } from './table.ts';

export const bytes = v.custom<Uint8Array>((value) => value instanceof Uint8Array);
export const texts = v.array(v.string());
export const optionalText = v.optional(v.string());

export const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const fileSchema = v.object({ name: v.string(), size: count, sha256: v.pipe(bytes, v.length(32)) });

export const wifiSchema = v.object({
  ssid: bytes,
  password: optionalText,
  security: v.optional(v.picklist(SECURITIES)),
  hidden: v.optional(v.boolean()),
  priority: v.optional(v.number()),
  enterprise: v.optional(
    v.object({
      method: v.picklist(['peap', 'ttls', 'tls']),
      identity: v.string(),
      anonymousIdentity: optionalText,
      phase2: v.optional(v.picklist(['mschapv2', 'pap', 'gtc'])),
      caCertificate: v.optional(bytes),
      domain: optionalText,
      insecureSkipServerVerification: v.optional(v.boolean()),
      clientCertificate: v.optional(bytes),
      privateKey: v.optional(v.union([bytes, v.object({ onDevice: v.string() })])),
      privateKeyPassword: optionalText,
    } satisfies Record<keyof EnterpriseSettings, unknown>),
  ),
  ipv4: v.optional(
    v.object({ address: v.string(), gateway: optionalText, dns: v.optional(texts) } satisfies Record<
      keyof StaticIpv4,
      unknown
    >),
  ),
} satisfies Record<keyof WifiSettings, unknown>);

const SCHEMAS: { [Kind in keyof Kinds]: v.GenericSchema<Kinds[Kind]> } = {
  text: v.string(),
  flag: v.boolean(),
  texts,
  clock: v.number(),
  keys: texts,
  network: wifiSchema,
  networks: v.array(wifiSchema),
  files: v.array(fileSchema),
  steps: v.array(
    v.object({ method: v.string(), input: v.optional(v.unknown()), when: v.optional(v.literal('saved')) }),
  ),
};

type Schemas<Name extends keyof Plan> = { [Key in Name]: v.OptionalSchema<v.GenericSchema<Plan[Key]>, undefined> };

function schemasOf(names: (keyof Plan)[]): Schemas<keyof Plan> {
  return Object.fromEntries(names.map((name) => [name, v.optional(SCHEMAS[SETTINGS[name].kind])])) as never;
}

export const planSchema: v.GenericSchema<Plan> = v.object(schemasOf(SETTING_NAMES));
export const reportedSchemas: Schemas<keyof Reported> = schemasOf(REPORTED_SETTINGS.map(({ name }) => name));
