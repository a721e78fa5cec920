import {
  editDistance,
  NuskitError,
  quoted,
  quotedSsid,
  spelledSsid,
  ssidText,
  type WifiSettings,
} from '@nuskit/protocol';
import type { AccessPoint, Radio } from '../../../backends/wifi/backend.ts';

const MAX_SUGGESTIONS = 3;

/** Leaves out what people cannot see, or do not notice, when they type a name. */
function foldName(ssid: Uint8Array): string {
  // A name that is not UTF-8 is most often Latin-1.
  return ssidText(ssid)
    .replace(/\\x([89a-f][0-9a-f])/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\p{Cf}\p{Pd}\s_'"`‘’“”]/gu, '');
}

function nearMatches(ssid: Uint8Array, seen: readonly AccessPoint[]): string[] {
  const wanted = foldName(ssid);
  const slips = Math.min(2, Math.floor(wanted.length / 4));
  const near = seen
    .map((other) => ({ name: ssidText(other.ssid), folded: foldName(other.ssid) }))
    .map(({ name, folded }) => ({
      name,
      // Routers give their other band a suffix, such as Home-5G.
      distance: Math.min(editDistance(wanted, folded), 1 + editDistance(withoutBand(wanted), withoutBand(folded))),
    }))
    .filter(({ distance }) => distance <= slips)
    .sort((a, b) => a.distance - b.distance);
  return near.map(({ name }) => name);
}

function withoutBand(name: string): string {
  return name.replace(/(2\.?4|[256])g(hz)?$/, '');
}

/** Says that a network is not in range, and each likely reason why not. */
export function networkNotFound(
  { ssid, hidden }: WifiSettings,
  seen: readonly AccessPoint[],
  radio: Radio,
): NuskitError {
  const spelled = spelledSsid(ssid);
  const near = [...(spelled ? nearMatches(spelled, seen) : []), ...nearMatches(ssid, seen)];
  const suggestions = [...new Set(near)].slice(0, MAX_SUGGESTIONS);
  const { bands, country } = radio;
  const hints = [
    suggestions.length > 0 ? `Did you mean ${suggestions.map(quoted).join(' or ')}?` : 'Check the name and the range.',
    hidden ? '' : 'If the network hides its name, pass --hidden.',
    bands.length > 0 ? `The device's radio has ${bands.join(' and ')} GHz${bands.length > 1 ? '' : ' only'}.` : '',
    country && country !== '00'
      ? `Its Wi-Fi country is ${country}.`
      : 'It has no Wi-Fi country, which hides channels 12 and 13 and much of 5 GHz: pass --country.',
  ];
  return new NuskitError(
    'network-not-found',
    `The device cannot see the network ${quotedSsid(ssid)}.`,
    hints.filter(Boolean).join(' '),
    { details: { suggestions, bands: [...bands], ...(country && { country }) } },
  );
}
