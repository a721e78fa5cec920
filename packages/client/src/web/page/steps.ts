import type { DeviceProgress } from '../../device/device.ts';
import { part, setText } from './elements.ts';
import { announce } from './screens.ts';

/** A link that keeps dropping would otherwise fill the page. */
const MAX_SHOWN = 12;

export const SENDING_ANSWERS = 'Sending your answers';

export function clearSteps(): void {
  part('steps').replaceChildren();
}

/** Ends the step that is showing, and adds this one. */
export function addStep({ step, message: reported }: DeviceProgress): void {
  // The device names the maker's method, which means nothing to whoever filled in the form.
  const message = step === 'running-step' ? SENDING_ANSWERS : reported;
  const list = part('steps');
  const last = list.lastElementChild;
  const item = document.createElement('li');
  setText(item, message);
  if (last?.textContent === item.textContent) return;
  last?.setAttribute('data-state', step === 'rolling-back' || step === 'reconnecting' ? 'stopped' : 'done');
  list.append(item);
  if (list.childElementCount > MAX_SHOWN) list.firstElementChild?.remove();
  announce(message);
}
