import { shieldLatestTap } from './double-tap.ts';
import { part, setShown, setText } from './elements.ts';
import { Trail } from './trail.ts';
import type { Advice } from './wording.ts';

/** `stage` is a screen's place in the list of stages. Back leads to the latest screen of a lower `rank`. */
const SCREENS = {
  broken: { rank: 0, stage: undefined },
  start: { rank: 0, stage: undefined },
  unsupported: { rank: 0, stage: undefined },
  code: { rank: 1, stage: 1 },
  fields: { rank: 2, stage: 2 },
  where: { rank: 3, stage: 2 },
  networks: { rank: 3, stage: 2 },
  diagnosis: { rank: 4, stage: undefined },
  details: { rank: 4, stage: 2 },
  joining: { rank: 5, stage: 3 },
  unknown: { rank: 5, stage: 3 },
  portal: { rank: 4, stage: undefined },
  done: { rank: 1, stage: undefined },
};
export type Screen = keyof typeof SCREENS;

let title: string | undefined;
let current: Screen | undefined;
/** The screens that led here, and this one. */
let path: Screen[] = [];
let trail: Trail | undefined;

/** Calls `action` with the screen that the browser's Back button asks for. */
export function onBack(action: (screen: Screen) => void): void {
  trail = new Trail((depth) => action(path[depth] ?? 'start'));
}

/** Stays on this screen, though a label has opened in the tab. */
export function keepStep(): void {
  trail?.keepDepth();
}

/** Shows one screen. The focus goes to its heading, so that a screen reader begins there, or to the field `focus`. */
export function show(screen: Screen, focus?: string): void {
  shieldLatestTap();
  clearProblem();
  announce('');
  for (const other of Object.keys(SCREENS)) setShown(other, other === screen);
  const { rank, stage } = SCREENS[screen];
  path = [...path.filter((earlier) => SCREENS[earlier].rank < rank), screen];
  trail?.setDepth(path.length - 1);
  setShown('stages', stage !== undefined);
  [...part('stages').children].forEach((item, at) => (item.ariaCurrent = at === stage ? 'step' : null));

  const heading = part(screen).querySelector('h1');
  // A title outlives the page in the browser's history, so it names no device and no network.
  title ??= document.title;
  document.title = stage === undefined ? title : `${part('stages').children[stage]?.textContent ?? ''} · ${title}`;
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
    // Any field of the form may be the correction, as a CA certificate is for a missing domain.
    culprit.closest('form')?.addEventListener('input', clearProblem, { once: true });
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
