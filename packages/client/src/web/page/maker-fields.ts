import type { MakerField, MakerForm } from '../settings.ts';
import { element, part, setShown, setText } from './elements.ts';
import { readNumber, spellNumber } from './typed-number.ts';
import type { Advice } from './wording.ts';

export type Answers = Record<string, string | number | boolean>;

const MAX_ANSWER_LENGTH = 1000;

/** The maker's own questions, whose answers go to a custom method. */
export class MakerFields {
  readonly method: string;
  readonly #controls: ReadonlyMap<MakerField, HTMLInputElement | HTMLSelectElement>;
  /** What the last device took. It is kept in memory only. */
  #last: Answers | undefined;

  constructor({ method, heading, fields }: MakerForm) {
    this.method = method;
    if (heading !== undefined) setText('fields-heading', heading);
    this.#controls = new Map(fields.map((field) => [field, addField(field)]));
  }

  get hasPassword(): boolean {
    return [...this.#controls.keys()].some(({ type }) => type === 'password');
  }

  withoutPasswords(answers: Answers): Answers {
    const secret = [...this.#controls.keys()].filter(({ type }) => type === 'password').map(({ name }) => name);
    return Object.fromEntries(Object.entries(answers).filter(([name]) => !secret.includes(name)));
  }

  remember(answers: Answers | undefined): void {
    this.#last = answers;
  }

  /** Fills in the answers that were given for this device, or else those of the last device. */
  offer(given: Answers | undefined): void {
    const answers = new Map(Object.entries(given ?? this.#last ?? {}));
    setShown('fields-offered', !given && answers.size > 0);
    for (const [{ name }, control] of this.#controls) {
      const answer = answers.get(name) ?? '';
      if (typeof answer === 'boolean') (control as HTMLInputElement).checked = answer;
      else control.value = typeof answer === 'number' ? spellNumber(answer) : answer;
    }
  }

  clear(): void {
    element('#fields-form', HTMLFormElement).reset();
  }

  /** The answers, without those left empty, or the first thing wrong with them. */
  read(): { answers: Answers } | { problem: Advice } {
    const answers: Answers = {};
    for (const [{ name, label, type, required }, control] of this.#controls) {
      const refuse = (message: string, hint: string): { problem: Advice } => ({
        problem: { message, hint, field: control.id },
      });
      const text = type === 'password' ? control.value : control.value.trim();
      const value = type === 'number' && text !== '' ? readNumber(text, navigator.language) : text;
      if (typeof value === 'object') return refuse(`"${label}" ${value.message}`, value.hint);
      if (type === 'checkbox') answers[name] = (control as HTMLInputElement).checked;
      else if (value !== '') answers[name] = value;
      if (required && (!Object.hasOwn(answers, name) || answers[name] === false)) {
        return refuse(`"${label}" is needed.`, type === 'checkbox' ? 'Tick it to go on.' : 'Fill it in to go on.');
      }
      if (text.length > MAX_ANSWER_LENGTH) {
        return refuse(`"${label}" is too long.`, `Keep it to ${MAX_ANSWER_LENGTH} characters.`);
      }
    }
    return { answers };
  }
}

function addField({
  name,
  label,
  type,
  options = [],
  required,
  help,
}: MakerField): HTMLInputElement | HTMLSelectElement {
  const control = document.createElement(type === 'select' ? 'select' : 'input');
  control.id = `field-${name}`;
  control.required = required;
  if (control instanceof HTMLSelectElement)
    control.append(...['', ...options].map((option) => new Option(option, option)));
  else Object.assign(control, { type, autocapitalize: 'none', spellcheck: false });
  // A browser's own number field drops a comma without a word. An iPhone's keypad for numbers has no minus.
  if (type === 'number')
    Object.assign(control, { type: 'text', inputMode: navigator.userAgent.includes('iPhone') ? 'text' : 'decimal' });

  const caption = Object.assign(document.createElement('label'), { htmlFor: control.id });
  setText(caption, required || type === 'checkbox' ? label : `${label} (optional)`);
  const row = Object.assign(document.createElement('div'), { className: 'field' });
  row.append(caption, control);
  if (type === 'checkbox') Object.assign(caption, { className: 'tick' }).prepend(control);
  if (help !== undefined) {
    const note = Object.assign(document.createElement('p'), { className: 'help', id: `help-${name}` });
    setText(note, help);
    control.setAttribute('aria-describedby', note.id);
    row.append(note);
  }
  part('own-fields').append(row);
  return control;
}
