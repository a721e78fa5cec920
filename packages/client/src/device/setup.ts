import {
  encodeCbor,
  invalidInput,
  likelyPlanProblems,
  PLAIN_SETTINGS,
  planProblems,
  planSchema,
  planWarnings,
  describeIssue,
  refuseProblems,
  utf8,
  wifiSchema,
  type EnterpriseSetup,
  type Plan,
  type PlannedNetwork,
  type Problem,
  type Warning,
  type WifiSettings,
} from '@nuskit/protocol';
import * as v from 'valibot';
import { sourceOfFile, type SetupFile } from './enrolment.ts';

/** A network to join or to remember. */
export interface NetworkSetup extends Omit<WifiSettings, 'ssid' | 'enterprise'> {
  /** Text is sent as UTF-8, exactly as given. */
  ssid: string | Uint8Array;
  enterprise?: EnterpriseSetup;
}

/** What to set up on a device: a network to join, other settings, or both. It applies whole or not at all. */
export interface Setup extends Partial<NetworkSetup>, Omit<Plan, 'wifi' | 'standby' | 'time' | 'files'> {
  /** Networks to remember without trying them. */
  standby?: NetworkSetup[];
  /** Sets the device's clock to this computer's, before any certificate is checked. */
  setClock?: boolean;
  /** Files to put in the device's folders for files, once it is on the network and before the steps run. */
  files?: SetupFile[];
}

export const NETWORK_KEYS = Object.keys(wifiSchema.entries) as (keyof NetworkSetup)[];

export function ssidBytes(ssid: string | Uint8Array): Uint8Array {
  return typeof ssid === 'string' ? utf8(ssid) : ssid;
}

/** The setup with its text in the form that is sent. */
export function normalised(setup: Setup): Setup {
  const copy: Record<string, unknown> = { ...setup };
  for (const { key, normalise } of PLAIN_SETTINGS) {
    if (normalise && typeof copy[key] === 'string') copy[key] = normalise(copy[key]);
  }
  return copy;
}

function toPlan(setup: Setup): Plan {
  const values = normalised(setup) as Record<string, unknown>;
  // The schema drops the keys that are no network's.
  const network = (given: NetworkSetup): PlannedNetwork => ({ ...given, ssid: ssidBytes(given.ssid) });
  const plan: Record<string, unknown> = {
    wifi: setup.ssid === undefined ? undefined : network(setup as NetworkSetup),
    standby: setup.standby?.map(network),
    // The hashes are filled in when the files are sent.
    files: setup.files?.map((file) => ({ name: file.name, size: sourceOfFile(file).size, sha256: new Uint8Array(32) })),
    steps: setup.steps,
  };
  for (const { name, key, kind } of PLAIN_SETTINGS) {
    plan[name] = kind !== 'clock' ? values[key] : values[key] ? Date.now() : undefined;
  }
  return plan;
}

/** Everything wrong with a setup that can be known without the device. Fields are named as in `Setup`. */
export function setupProblems(setup: Setup): Problem[] {
  if (setup.ssid === undefined && NETWORK_KEYS.some((key) => setup[key])) {
    const nameless = { field: 'ssid', message: 'There are settings for a network, but no SSID.', hint: 'Name it.' };
    return [nameless, ...setupProblems({ ...setup, ssid: '?' })];
  }
  return planProblems(toPlan(setup)).map(namedAsInSetup);
}

/** What a dry run refuses besides, since nearly every device would. */
export function likelySetupProblems(setup: Setup): Problem[] {
  return likelyPlanProblems(toPlan(setup)).map(namedAsInSetup);
}

/** What a valid setup allows, but is risky. Fields are named as in `Setup`. */
export function setupWarnings(setup: Setup, computer?: { hostname: string }): (Problem & Warning)[] {
  return planWarnings(toPlan(setup), computer).map(namedAsInSetup);
}

function namedAsInSetup<Finding extends Problem>(finding: Finding): Finding {
  return { ...finding, field: finding.field.replace(/^wifi$/, 'ssid').replace(/^wifi\./, '') };
}

/** The plan, if each value of the setup has the right type. Otherwise `invalid-input`. */
export function checkTypes(setup: Setup): Plan {
  const parsed = v.safeParse(planSchema, toPlan(setup));
  if (parsed.success) return parsed.output;
  throw invalidInput(`The setup cannot be used: ${describeIssue(parsed.issues)}.`, 'Check it against the type Setup.');
}

/** The plan to send, or `invalid-input`. */
export function checkSetup(setup: Setup): Plan {
  const plan = checkTypes(setup);
  refuseProblems(setupProblems(setup));
  encodeCbor({
    id: Number.MAX_SAFE_INTEGER,
    method: 'provision',
    params: { requestId: new Uint8Array(16), plan },
  });
  return plan;
}
