// The first screen, which follows the label and any join that is still to be collected.
import { webBluetooth } from '../../transports/web-bluetooth.ts';
import type { Place } from './bookmark.ts';
import { setBusy, setName, setShown, setText } from './elements.ts';
import { offerWaysOn } from './elsewhere.ts';
import { show } from './screens.ts';

export function showStart(place: Place): void {
  const { label, join } = place;
  setShown('simulation', false);
  setShown('list-all', false);
  setBusy('copy-link');
  setText('label-name', label?.name ?? '');
  setName('device', join?.deviceName ?? '');
  setName('network', join?.network ?? '');
  setShown('start-plain', !join && !label);
  setShown('start-label', !join && label !== undefined);
  setShown('start-resume', join !== undefined);
  setShown('drop-label', (join ?? label) !== undefined);
  showWaitingLabel(place);
  offerWaysOn(label);
  show(webBluetooth() ? 'start' : 'unsupported');
}

export function showWaitingLabel({ nextLabel }: Place): void {
  setShown('next-label', nextLabel !== undefined);
  setText('next-name', nextLabel?.name ?? '');
}
