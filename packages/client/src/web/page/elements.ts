import { printable } from '@nuskit/protocol';

/** An element of index.html. */
export function element<Kind extends Element>(
  selector: string,
  kind: new () => Kind,
  root: ParentNode = document,
): Kind {
  const found = root.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${selector}.`);
}

export const part = (id: string): HTMLElement => element(`#${id}`, HTMLElement);
export const input = (id: string): HTMLInputElement => element(`#${id}`, HTMLInputElement);
export const select = (id: string): HTMLSelectElement => element(`#${id}`, HTMLSelectElement);

export function setShown(id: string, isShown: boolean): void {
  part(id).hidden = !isShown;
}

/** Text from a device reaches the page only through here. */
export function setText(target: string | Element, text: string): void {
  (typeof target === 'string' ? part(target) : target).textContent = printable(text);
}

/** Fills every place that names the device, or the network. */
export function setName(of: 'device' | 'network', name: string): void {
  for (const place of document.querySelectorAll(`[data-shows="${of}"]`)) setText(place, name);
}

/** Marks a button as working, or with no `label` as free again. `disabled` would take the keyboard's focus from it. */
export function setBusy(id: string, label?: string): void {
  const button = part(id);
  button.dataset.label ??= button.textContent;
  button.textContent = label ?? button.dataset.label;
  button.ariaDisabled = label === undefined ? null : 'true';
}

export function isBusy(id: string): boolean {
  return part(id).ariaDisabled === 'true';
}

export function onClick(selector: string, action: () => unknown): void {
  for (const button of document.querySelectorAll(selector)) {
    button.addEventListener('click', () => button.ariaDisabled !== 'true' && action());
  }
}

export function onSubmit(id: string, action: () => unknown): void {
  part(id).addEventListener('submit', (event) => {
    event.preventDefault();
    action();
  });
}
