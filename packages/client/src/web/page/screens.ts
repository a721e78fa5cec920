import { part, setShown, setText } from './elements.ts';
import type { Advice } from './wording.ts';

/** Each screen, with its place in the list of stages. */
const STAGES = {
  start: undefined,
  unsupported: undefined,
  code: 1,
  networks: 2,
  details: 2,
  joining: 3,
  unknown: 3,
  done: undefined,
};
export type Screen = keyof typeof STAGES;

const TITLE = document.title;
let current: Screen | undefined;

/** Shows one screen. The focus goes to its heading, so that a screen reader begins there, or to the field `focus`. */
export function show(screen: Screen, focus?: string): void {
  clearProblem();
  announce('');
  for (const other of Object.keys(STAGES)) setShown(other, other === screen);
  const stage = STAGES[screen];
  setShown('stages', stage !== undefined);
  [...part('stages').children].forEach((item, at) => (item.ariaCurrent = at === stage ? 'step' : null));

  const heading = part(screen).querySelector('h1');
  // A title outlives the page in the browser's history, so it names no device and no network.
  document.title = stage === undefined ? TITLE : `${part('stages').children[stage]?.textContent ?? ''} · ${TITLE}`;
  if (current !== undefined) (focus === undefined ? heading : part(focus))?.focus({ preventScroll: true });
  if (focus !== undefined) announce(heading?.textContent ?? '');
  scrollTo(0, 0);
  current = screen;
}

export function isShowing(screen: Screen): boolean {
  return current === screen;
}

/** Tells a screen reader of something that happened away from the focus. */
export function announce(text: string): void {
  setText('announcer', text);
}

/** Shows what went wrong: under the field to correct, which gets the focus, or else under the heading. */
export function showProblem({ message, hint, field }: Advice): void {
  clearProblem();
  announce('');
  const screen = part(current ?? 'start');
  const named = field === undefined ? null : screen.querySelector<HTMLElement>(`#${CSS.escape(field)}`);
  const culprit = named?.closest('[hidden]') ? null : named;
  const problem = part('problem');
  (culprit?.closest('.field') ?? screen.querySelector('.lead:not([hidden])'))?.after(problem);
  setText('problem-message', message);
  setText('problem-hint', hint);
  problem.hidden = false;

  if (culprit) {
    culprit.closest('details')?.setAttribute('open', '');
    culprit.ariaInvalid = 'true';
    culprit.setAttribute('aria-errormessage', problem.id);
    culprit.focus();
  }
  problem.scrollIntoView({ block: 'nearest' });
}

export function clearProblem(): void {
  setShown('problem', false);
  for (const field of document.querySelectorAll('[aria-invalid]')) {
    field.removeAttribute('aria-invalid');
    field.removeAttribute('aria-errormessage');
  }
}
