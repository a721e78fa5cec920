import { toHex } from '../primitives/bytes.ts';
import type { Plan } from '../messages/plan.ts';
import { quoted } from '../primitives/printable.ts';
import { quotedSsid } from '../text/ssid.ts';
import type { PlanWarning, Problem } from './problem.ts';
import { isSshPublicKey } from './ssh-key.ts';
import { wifiProblems, wifiWarnings, within } from './wifi.ts';

const MAX_STANDBY = 16;
const MAX_SSH_KEYS = 32;
const HOSTNAME = /^(?=.{1,64}$)(?!-)[a-z0-9-]{1,63}(?<!-)(\.(?!-)[a-z0-9-]{1,63}(?<!-))*$/i;
/** ISO 3166-1, and 00 for the rules that hold everywhere. */
const COUNTRIES =
  '00 AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY BZ CA ' +
  'CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB ' +
  'GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG ' +
  'KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV ' +
  'MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY QA RE RO RS RU RW SA SB ' +
  'SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US ' +
  'UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW';

/** Everything wrong with a plan that can be known without the device. Both ends check. */
export function planProblems(plan: Plan): Problem[] {
  if (planFields(plan).length > 0) return [...networkProblems(plan), ...systemProblems(plan)];
  return [{ field: 'wifi', message: 'There is nothing to set up.', hint: 'Name a network, or another setting.' }];
}

/** What is allowed in a plan, but probably not what the user wants. No warning repeats text of the plan. */
export function planWarnings({ wifi, standby = [], timezone }: Plan): PlanWarning[] {
  const warnings = [
    ...(wifi ? within('wifi', wifiWarnings(wifi)) : []),
    ...standby.flatMap((network, index) => within(`standby.${index}`, wifiWarnings(network))),
  ];
  const [, sign, hours] = /^Etc\/GMT([+-])([1-9]\d?)$/i.exec(timezone ?? '') ?? [];
  if (hours !== undefined) {
    const side = sign === '+' ? 'behind' : 'ahead of';
    const message = `This time zone is ${hours} h ${side} UTC: names under Etc/GMT have their sign reversed.`;
    const hint = 'A zone named after a city, such as Europe/Berlin, is safer, and follows summer time.';
    warnings.push({ field: 'timezone', code: 'timezone-sign', message, hint });
  }
  return warnings;
}

/** People give the name that they will type after `ssh`, but multicast DNS adds `.local` by itself. */
export function withoutLocalSuffix(hostname: string): string {
  return hostname.replace(/(?<=.)\.local\.?$/i, '');
}

/** The names of the settings that a plan holds. */
export function planFields(plan: Plan): (keyof Plan)[] {
  return (Object.keys(plan) as (keyof Plan)[]).filter((field) => {
    const value = plan[field];
    return Array.isArray(value) ? value.length > 0 : value !== undefined;
  });
}

function* networkProblems({ wifi, standby = [] }: Plan): Generator<Problem> {
  if (wifi) yield* within('wifi', wifiProblems(wifi));
  if (standby.length > MAX_STANDBY) {
    yield { field: 'standby', message: `There are over ${MAX_STANDBY} standby networks.`, hint: 'Give fewer.' };
    return;
  }
  const seen = new Set(wifi ? [toHex(wifi.ssid)] : []);
  for (const [index, network] of standby.entries()) {
    yield* within(`standby.${index}`, wifiProblems(network));
    if (seen.has(toHex(network.ssid))) {
      const message = `The network ${quotedSsid(network.ssid)} is listed twice.`;
      yield { field: `standby.${index}.ssid`, message, hint: 'Keep one of them.' };
    }
    seen.add(toHex(network.ssid));
  }
}

function* systemProblems({ country, hostname, timezone, time, user, sshKeys = [] }: Plan): Generator<Problem> {
  if (country !== undefined && !COUNTRIES.split(' ').includes(country)) {
    const message = `${quoted(country)} is not a country code.`;
    yield { field: 'country', message, hint: 'Use its two ISO letters, such as DE, GB or US.' };
  }
  if (hostname !== undefined && !HOSTNAME.test(hostname)) {
    const hint = 'Use up to 63 letters, digits and hyphens, with no hyphen at either end.';
    yield { field: 'hostname', message: `${quoted(hostname)} is not a hostname.`, hint };
  }
  // Whether the zone exists is for the device to say.
  if (timezone !== undefined && !/^(?=.{1,64}$)[A-Za-z][\w+-]*(\/[\w+-]+)*$/.test(timezone)) {
    const message = `${quoted(timezone)} is not a time zone.`;
    yield { field: 'timezone', message, hint: 'Write it like Europe/Berlin or UTC.' };
  }
  if (time !== undefined && !(time >= Date.UTC(2020, 0) && time < Date.UTC(2200, 0))) {
    const message = 'The time to set is not between the years 2020 and 2200.';
    yield { field: 'time', message, hint: "Check this computer's clock." };
  }
  if (user !== undefined && !/^[a-z_][a-z0-9_-]{0,31}$/.test(user)) {
    const hint = 'Use up to 32 lower-case letters, digits, hyphens and underscores, starting with a letter.';
    yield { field: 'user', message: `${quoted(user)} is not a user name.`, hint };
  }
  if (sshKeys.length > MAX_SSH_KEYS) {
    yield { field: 'sshKeys', message: `There are over ${MAX_SSH_KEYS} SSH keys.`, hint: 'Give fewer.' };
    return;
  }
  for (const [index, key] of sshKeys.entries()) {
    if (isSshPublicKey(key)) continue;
    // The text is not repeated, since it may be the private key.
    const message = `SSH key ${index + 1} is ${key.includes('PRIVATE KEY') ? 'a private key' : 'not a whole public key'}.`;
    yield { field: `sshKeys.${index}`, message, hint: 'Use the one line of a .pub file, such as id_ed25519.pub.' };
  }
}
