// The second tap of a double tap would land on whatever the next screen has in that place, such as Cancel under Join.
import { part } from './elements.ts';

const DOUBLE_TAP_MS = 600;

let latest: MouseEvent | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

export function watchTaps(): void {
  const shield = part('tap-shield');
  // A click from the keyboard has no `detail`, and no place.
  addEventListener('click', (tap) => tap.detail > 0 && tap.target !== shield && (latest = tap), { capture: true });
  // The new screen's field keeps the focus.
  shield.addEventListener('mousedown', (event) => event.preventDefault());
}

/** Covers the place of a tap that has only just been made. The rest of the screen works at once. */
export function shieldLatestTap(): void {
  if (!latest || performance.now() - latest.timeStamp > DOUBLE_TAP_MS) return;
  const shield = part('tap-shield');
  Object.assign(shield.style, { left: `${latest.clientX}px`, top: `${latest.clientY}px` });
  shield.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(() => (shield.hidden = true), DOUBLE_TAP_MS);
}
