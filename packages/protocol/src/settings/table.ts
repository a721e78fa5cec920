// The `nuskit` command loads this file to declare its options, so it must import nothing heavy, such as valibot.
import { countryCodeOf, countryProblems, hasRadioRules } from '../validation/country.ts';
import { quoted } from '../primitives/printable.ts';
import { fileProblems, stepProblems } from '../validation/enrolment.ts';
import { matching } from '../validation/problem.ts';
import { sshKeyProblems } from '../validation/ssh-key.ts';
import { standbyProblems, standbyWarnings, wifiProblems, wifiWarnings } from '../validation/wifi.ts';
import type { Kinds, Setting } from './setting.ts';

const hostnameSyntax = matching(
  /^(?=.{1,64}$)(?!-)[a-z0-9-]{1,63}(?<!-)(\.(?!-)[a-z0-9-]{1,63}(?<!-))*$/i,
  'a hostname',
  'Use up to 63 letters, digits and hyphens, with no hyphen at either end.',
);

/** Those of Debian's base-passwd, and of the services that images commonly ship. */
const SERVICE_ACCOUNT =
  /^(daemon|bin|sys|sync|games|man|lp|mail|news|uucp|proxy|www-data|backup|list|irc|_apt|nobody|sshd|messagebus|avahi|polkitd|syslog|dnsmasq|systemd-[a-z-]+)$/;

/**
 * Every setting that a request can change. An entry's doc comment goes into the public types. Add entries at the end:
 * an agent recognises a repeated request by a hash of its plan, with the fields in this order.
 */
export const SETTINGS = {
  /** The network to join now. */
  wifi: { kind: 'network', permission: 'wifi', problems: wifiProblems, warnings: wifiWarnings },
  /** Networks to remember without trying them, such as those of the site that the device will move to. */
  standby: { kind: 'networks', permission: 'wifi', problems: standbyProblems, warnings: standbyWarnings },
  /** The Wi-Fi regulatory country, such as `DE`. */
  country: {
    kind: 'text',
    permission: 'country',
    option: ['--country <code>', 'its Wi-Fi country, such as DE'],
    column: { name: 'country', sure: 'country code' },
    fromTyped: countryCodeOf,
    normalise: (code) => code.toUpperCase(),
    problems: countryProblems,
    *warnings(code) {
      if (hasRadioRules(code)) return;
      const message = 'Linux has no radio rules for this country, so the radio keeps to the worldwide channels.';
      const hint = 'The device may miss a network on channel 12 or 13, or on 5 GHz. Channels 1 to 11 work everywhere.';
      yield { code: 'country-without-rules', message, hint };
    },
  },
  hostname: {
    kind: 'text',
    permission: 'hostname',
    option: ['--hostname <name>', 'its hostname'],
    leadsHelpGroup: true,
    column: { name: 'hostname', sure: 'host, device hostname', loose: 'computer name, machine name' },
    normalise: withoutLocalSuffix,
    problems(name) {
      if (/^\d+(\.\d+){2,}$/.test(name)) {
        const hint = 'Give a name such as pole-7. A static IP address is the setting address.';
        return [{ message: `${quoted(name)} is an IP address, not a hostname.`, hint }];
      }
      if (!/^(localhost[46]?|ip6-localhost|ip6-loopback)(\.|$)|\.localhost$/i.test(name)) return hostnameSyntax(name);
      return [{ message: `${quoted(name)} is what every computer calls itself.`, hint: 'Give a name such as pole-7.' }];
    },
    *warnings(name, computer) {
      if (computer.hostname === undefined || localNameOf(name) !== localNameOf(computer.hostname)) return;
      const message = `${localNameOf(name)} is this computer too, so that name may not reach the device.`;
      yield { code: 'hostname-taken', message, hint: 'Give the device a name of its own.' };
    },
  },
  /** Such as `Europe/Berlin`. */
  timezone: {
    kind: 'text',
    permission: 'timezone',
    option: ['--timezone <zone>', 'its time zone, such as Europe/Berlin'],
    column: { name: 'timezone', sure: 'tz' },
    status: 'Time zone',
    // A zone's name has an underscore for each space, as in America/New_York.
    fromTyped: (zone) =>
      zone.includes('/') ? zone.replace(/[^/]+/g, (part) => part.trim().replaceAll(' ', '_')) : zone,
    // Whether the zone exists is for the device to say.
    problems: matching(
      /^(?=.{1,64}$)[A-Za-z][\w+-]*(\/[\w+-]+)*$/,
      'a time zone',
      'Write it like Europe/Berlin or UTC.',
    ),
    *warnings(zone) {
      const [, sign, hours] = /^Etc\/GMT([+-])([1-9]\d?)$/i.exec(zone) ?? [];
      if (hours === undefined) return;
      const side = sign === '+' ? 'behind' : 'ahead of';
      const message = `This time zone is ${hours} h ${side} UTC: names under Etc/GMT have their sign reversed.`;
      const hint = 'A zone named after a city, such as Europe/Berlin, is safer, and follows summer time.';
      yield { code: 'timezone-sign', message, hint };
    },
  },
  /**
   * Sets the clock, in milliseconds since 1970. Read it afresh each time that the request is sent: it does not count
   * as content of the request, and the device adds the time for which the request waits there.
   */
  time: {
    kind: 'clock',
    permission: 'time',
    key: 'setClock',
    option: ['--set-clock', "set its clock to this computer's"],
    column: { name: 'setClock' },
    *problems(time) {
      if (time >= Date.UTC(2020, 0) && time < Date.UTC(2200, 0)) return;
      yield {
        message: 'The time to set is not between the years 2020 and 2200.',
        hint: "Check this computer's clock.",
      };
    },
  },
  /** Public keys to add, each the line of a `.pub` file. They also make the SSH server run. */
  sshKeys: {
    kind: 'keys',
    permission: 'sshKeys',
    option: ['--ssh-key <file>', 'a public key that may log in; also starts the SSH server'],
    helpGroup: 'Logging in:',
    column: { name: 'sshKeys', sure: 'ssh key', loose: 'ssh public key, authorized keys' },
    problems: sshKeyProblems,
  },
  /** The account to log in to, which gets the keys. It is made if need be, with a shell and sudo. */
  user: {
    kind: 'text',
    permission: 'user',
    // An agent that does not know `user` would apply the rest, and give the keys to another account.
    feature: { name: 'user', purpose: 'set up a user' },
    option: ['--user <name>', 'the account to log in to; it is made if need be, with a shell and sudo'],
    helpGroup: 'Logging in:',
    leadsHelpGroup: true,
    column: { name: 'sshUser', sure: 'ssh user name', loose: 'ssh login, ssh account, linux user' },
    problems: matching(
      /^[a-z_][a-z0-9_-]{0,31}$/,
      'a user name',
      'Use up to 32 lower-case letters, digits, hyphens and underscores, starting with a letter.',
    ),
    *likelyProblems(name) {
      if (!SERVICE_ACCOUNT.test(name)) return;
      yield {
        message: `${quoted(name)} is the account of a service on the device.`,
        hint: 'Choose another user name.',
      };
    },
  },
  /** Files to put in the device's folders for files, once it is on the network. */
  files: {
    kind: 'files',
    permission: 'files',
    feature: { name: 'files', purpose: 'take files as part of a setup' },
    problems: fileProblems,
  },
  /** Custom methods to call, in order, once the files are in place. If one fails, the whole change is undone. */
  steps: {
    kind: 'steps',
    permission: 'steps',
    feature: { name: 'steps', purpose: 'run steps as part of a setup' },
    problems: stepProblems,
  },
} as const satisfies Record<string, Setting>;

type Table = typeof SETTINGS;

/** Everything that one request changes on a device. It applies whole or not at all. */
export type Plan = { -readonly [Name in keyof Table]?: Kinds[Table[Name]['kind']] };

/** The present value of each setting that `status` reports. It is `null` where the agent does not say. */
export type Reported = {
  readonly [Name in keyof Table as Table[Name] extends { status: string } ? Name : never]: Required<Plan>[Name] | null;
};

export type SettingColumn = Extract<Table[keyof Table], { column: object }>['column']['name'];

/** In the order in which `status` lists them. A new setting's permission joins them from the table. */
const RELEASED = ['hostname', 'timezone', 'time', 'country', 'sshKeys', 'sshd', 'user', 'files', 'forget'] as const;
type Later = Exclude<Table[keyof Table]['permission'], 'wifi' | (typeof RELEASED)[number]>;
const later = [...new Set(Object.values(SETTINGS).map(({ permission }) => permission))].filter(
  (name) => !['wifi', ...RELEASED].includes(name),
) as [Later] extends [never] ? [] : Later[];

/** The powers for rescuing a device. They change no setting, and are off by default on a device that is locked down. */
export const RESCUE_PERMISSIONS = ['logs', 'pull', 'reboot', 'tunnel'] as const;

/** What an agent's configuration can forbid. Joining Wi-Fi is always allowed. */
export const PERMISSIONS = [...RELEASED, ...later, ...RESCUE_PERMISSIONS] as const;
/** A key of `allow`. */
export type Permission = (typeof PERMISSIONS)[number];

/** People give the name that they will type after `ssh`, but multicast DNS adds `.local` by itself. */
export function withoutLocalSuffix(hostname: string): string {
  return hostname.replace(/(?<=.)\.local\.?$/i, '');
}

/** The name that multicast DNS gives a host. Only the part before the first dot counts. */
export function localNameOf(hostname: string): string {
  return `${hostname.replace(/\..*/s, '').toLowerCase()}.local`;
}
