// What the configuration's `allow` comes to, with its defaults.
import { NuskitError, RESCUE_PERMISSIONS, type Permission } from '@nuskit/protocol';

export interface Allowance {
  /** The keys of `allow` that are set to false. */
  readonly forbidden?: readonly Permission[];
  /** The keys of `allow` that are set to true. */
  readonly granted?: readonly Permission[];
}

/** All that a client may not do. `isOpen` says that the agent runs with no setup code. */
export function forbiddenBy({ forbidden = [], granted = [] }: Allowance, isOpen: boolean): Permission[] {
  const refusesKeys = forbidden.includes('sshKeys');
  // An image that was locked down before these powers existed must not gain them by an upgrade.
  const offByDefault: Permission[] = refusesKeys || isOpen ? [...RESCUE_PERMISSIONS] : [];
  if (forbidden.includes('files')) offByDefault.push('pull');
  // Either would open the device to a login, which is what forbidding keys is for.
  const implied: Permission[] = refusesKeys ? ['sshd', 'user'] : [];
  return [...new Set([...forbidden, ...implied, ...offByDefault.filter((name) => !granted.includes(name))])];
}

export function notPermitted(refused: readonly Permission[]): NuskitError {
  const power = RESCUE_PERMISSIONS.find((name) => refused.includes(name));
  const hint = power
    ? `The device's maker can turn it on with \`allow: { ${power}: true }\` in the agent's configuration.`
    : 'Leave that out, or change `allow` in the configuration.';
  return new NuskitError(
    'not-permitted',
    `This device's configuration does not allow: ${refused.join(', ')}. Nothing was changed.`,
    `${hint} \`nuskit status\` lists what is allowed.`,
  );
}
