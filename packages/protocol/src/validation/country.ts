import { quoted } from '../primitives/printable.ts';
import type { Finding } from './problem.ts';

/** ISO 3166-1, and 00 for the rules that hold everywhere. */
const COUNTRIES =
  '00 AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY BZ CA ' +
  'CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB ' +
  'GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG ' +
  'KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV ' +
  'MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW PY QA RE RO RS RU RW SA SB ' +
  'SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US ' +
  'UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW';

/** The codes that regulatory.db of wireless-regdb 2026.09.03, the kernel's database, has no entry for. */
const WITHOUT_RULES =
  'AG AO AQ AX BI BJ BQ BV CC CD CG CK CM CV CW DJ EH ER FJ FK GA GG GM GN GQ GS GW HM IO IQ JE KG KI KM LA LR LY MG ML ' +
  'MM MS MZ NC NE NF NR NU PN PS SB SC SD SH SJ SL SO SS ST SZ TF TJ TK TL TM TO TV UM VG ZM';

export function hasRadioRules(code: string): boolean {
  return !WITHOUT_RULES.split(' ').includes(code);
}

export function countryCodes(): string[] {
  return COUNTRIES.split(' ').slice(1);
}

export function countryProblems(code: string): Finding[] {
  if (COUNTRIES.split(' ').includes(code)) return [];
  return [
    { message: `${quoted(code)} is not a country code.`, hint: 'Use its two ISO letters, such as DE, GB or US.' },
  ];
}

const folded = (name = ''): string => name.toLowerCase().replace(/[\s_-]/g, '');
let codesByName: Map<string, string> | undefined;

/** The code for a country's English name. Any other text is left as it is. */
export function countryCodeOf(name: string): string {
  if (/^(uk|usa)$/i.test(name)) return name.length === 2 ? 'GB' : 'US';
  if (name.length <= 3) return name;
  if (!codesByName) {
    const names = new Intl.DisplayNames('en', { type: 'region' });
    codesByName = new Map(countryCodes().map((code) => [folded(names.of(code)), code]));
  }
  return codesByName.get(folded(name)) ?? name;
}
