// What follows from the table of settings for a plan.
import { isOnDevice } from '../messages/wifi.ts';
import { within, type PlanWarning, type Problem } from '../validation/problem.ts';
import type { Computer, Feature, PlainSetting, Setting } from './setting.ts';
import { SETTINGS, type Plan, type SettingColumn } from './table.ts';

const entries: Readonly<Record<keyof Plan, Setting>> = SETTINGS;
const EMPTY = { field: 'wifi', message: 'There is nothing to set up.', hint: 'Name a network, or another setting.' };
const KEY_ON_DEVICE: Feature = {
  name: 'privateKey.onDevice',
  purpose: 'use a private key of its own',
  alternative: 'give privateKey as a file on this computer',
};

export const SETTING_NAMES = Object.keys(SETTINGS) as (keyof Plan)[];

/** The settings that have an option and a column. */
export const PLAIN_SETTINGS = SETTING_NAMES.flatMap((name) => {
  const setting = entries[name];
  return 'option' in setting ? [{ name, key: name, isFlag: ['flag', 'clock'].includes(setting.kind), ...setting }] : [];
}) as readonly (PlainSetting & { name: keyof Plan; key: string; isFlag: boolean; column: { name: SettingColumn } })[];

/** The settings whose present value `status` reports. */
export const REPORTED_SETTINGS = PLAIN_SETTINGS.flatMap(({ name, status }) => (status ? { name, label: status } : []));

/** The names of the settings that a plan holds. */
export function planFields(plan: Plan): (keyof Plan)[] {
  return SETTING_NAMES.filter((name) => {
    const value = plan[name];
    return Array.isArray(value) ? value.length > 0 : value !== undefined;
  });
}

/** Everything wrong with a plan that can be known without the device. Both ends check. */
export function planProblems(plan: Plan): Problem[] {
  const names = planFields(plan);
  if (names.length === 0) return [EMPTY];
  return names.flatMap((name) => within(name, entries[name].problems?.(plan[name] as never, plan)));
}

/** What nearly every device would refuse in a plan that has no other problem. */
export function likelyPlanProblems(plan: Plan): Problem[] {
  return planFields(plan).flatMap((name) => within(name, entries[name].likelyProblems?.(plan[name] as never)));
}

/** What is allowed in a plan, but probably not what the user wants. */
export function planWarnings(plan: Plan, computer: Computer = {}): PlanWarning[] {
  return planFields(plan).flatMap((name) => within(name, entries[name].warnings?.(plan[name] as never, computer)));
}

/** The features that an agent must have to be sent this plan. */
export function planFeatures(plan: Plan): Feature[] {
  const features = planFields(plan).flatMap((name) => entries[name].feature ?? []);
  const namesKey = [plan.wifi, ...(plan.standby ?? [])].some((network) => isOnDevice(network?.enterprise?.privateKey));
  return namesKey ? [...features, KEY_ON_DEVICE] : features;
}

/**
 * What an agent can do that the first release could not. An agent ignores fields that it does not know, so a client
 * looks here before it relies on one. Whether the device's owner permits it is another matter, which `allows` tells.
 */
export const FEATURES = [
  ...SETTING_NAMES.flatMap((name) => entries[name].feature?.name ?? []),
  'sshd',
  'networks.country',
  'diagnose',
  KEY_ON_DEVICE.name,
  'streams',
];
