// The last screen, for a device that has joined.
import { printable } from '@nuskit/protocol';
import { isUsableAddress } from '../../device/login.ts';
import type { Provisioned } from '../../device/results.ts';
import { PLACEHOLDER, type PageSettings } from '../settings.ts';
import { element, part, setShown, setText } from './elements.ts';
import { show } from './screens.ts';
import { caveatsOf } from './wording.ts';

export function isBehindPortal({ wifi }: Provisioned): boolean {
  return wifi.connectivity === 'portal';
}

/** `omission` says what of the maker's form did not reach the device. */
export function showOutcome(
  result: Provisioned,
  { name, omission, devicePage }: { name: string; omission: string } & Pick<PageSettings, 'devicePage'>,
): void {
  const screen = isBehindPortal(result) ? 'portal' : 'done';
  part(screen).querySelector('.actions')?.before(part('outcome'));
  const caveats = `${caveatsOf(result)} ${omission}`.trim();
  part('addresses').textContent = result.wifi.addresses.map(printable).join('\n');
  setText('final-hostname', result.localName ?? result.hostname);
  setText('final-mac', result.wifi.macAddress ?? '');
  setShown('mac-row', screen === 'portal' && result.wifi.macAddress !== null);
  setText('caveats', caveats);
  setShown('caveats', caveats !== '');

  const url = devicePage && fillIn(devicePage.url, result, name);
  element('#device-page', HTMLAnchorElement).href = url ?? '';
  if (devicePage?.label !== undefined) setText('device-page', devicePage.label);
  for (const id of ['device-page', 'device-page-help']) setShown(id, url !== undefined);
  part('copy').classList.toggle('primary', url === undefined);
  setShown('outcome', true);
  if (screen === 'portal') showPortal('joined');
  else show(screen);
}

/** The device has either joined the network, or has left it again because its sign-in page blocked the answers. */
export function showPortal(state: 'joined' | 'blocked'): void {
  for (const id of ['portal-joined', 'portal-leave', 'outcome']) setShown(id, state === 'joined');
  for (const id of ['portal-blocked', 'portal-aftermath', 'portal-skip']) setShown(id, state === 'blocked');
  show('portal');
}

/** Gives nothing if the link needs an address, and the device has none. */
function fillIn(template: string, { wifi, hostname }: Provisioned, name: string): string | undefined {
  const address = wifi.addresses.find(isUsableAddress) ?? '';
  if (address === '' && template.includes('{address}')) return undefined;
  const values = {
    address: address.includes(':') ? `[${address}]` : address,
    hostname: encodeURIComponent(hostname),
    name: encodeURIComponent(name),
  };
  return template.replace(PLACEHOLDER, (_, key: keyof typeof values) => values[key]);
}
