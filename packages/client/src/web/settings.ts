// page.json, with which a maker makes the page their own. `nuskit web` and the page both read it with this.
import { invalidInput, messageOf, nearMatch, quoted, type NuskitError } from '@nuskit/protocol';
import * as v from 'valibot';

export const SETTINGS_FILE = 'page.json';
/** The service worker, which lies beside it. */
export const WORKER = 'nuskit-offline.js';
export const MAX_SETTINGS_BYTES = 64 * 1024;
const MAX_FIELDS = 20;
const FIELD_TYPES = ['text', 'password', 'number', 'checkbox', 'select'] as const;
/** What the link to the device's own page may hold, to be filled in. */
export const PLACEHOLDER = /\{(address|hostname|name)\}/g;

function text(most: number): v.GenericSchema<string> {
  const expected = `text of 1 to ${most} characters`;
  return v.pipe(v.string(expected), v.trim(), v.nonEmpty(expected), v.maxLength(most, expected));
}

function matching(pattern: RegExp, expected: string): v.GenericSchema<string> {
  return v.pipe(v.string(expected), v.regex(pattern, expected));
}

const field = v.strictObject(
  {
    name: matching(/^[a-z]\w{0,63}$/i, 'a word of letters and digits, such as "room"'),
    label: text(80),
    type: v.optional(v.picklist(FIELD_TYPES, `one of ${FIELD_TYPES.join(', ')}`), 'text'),
    options: v.optional(v.array(text(80), 'a list of texts')),
    required: v.optional(v.boolean('true or false'), false),
    help: v.optional(text(300)),
  },
  'an object',
);
const form = v.strictObject(
  { method: text(64), heading: v.optional(text(80)), fields: v.array(field, 'a list') },
  'an object',
);
const devicePage = v.strictObject(
  {
    url: matching(
      /^https?:\/\/(?!\/)([^\s{}]|\{(address|hostname|name)\})+$/,
      'an http or https address, which may hold {address}, {hostname} and {name}',
    ),
    label: v.optional(text(60)),
  },
  'an object',
);
const schema = v.strictObject(
  {
    version: v.optional(v.literal(1, '1, the only version that this page reads')),
    title: v.optional(text(60)),
    // The page's policy lets it load nothing from another site.
    logo: v.optional(
      matching(/^(\w[\w.-]*\/)*\w[\w.-]*\.(svg|png|jpe?g|webp)$/i, 'an image beside page.json, such as "logo.svg"'),
    ),
    colour: v.optional(matching(/^#([\da-f]{3}){1,2}$/i, 'a colour such as "#c2410c"')),
    form: v.optional(form),
    devicePage: v.optional(devicePage),
  },
  'an object',
);
const KEYS = [schema, form, field, devicePage].flatMap(({ entries }) => Object.keys(entries));

export type PageSettings = v.InferOutput<typeof schema>;
export type MakerForm = v.InferOutput<typeof form>;
export type MakerField = v.InferOutput<typeof field>;

function refusal(problem: string, hint = 'Correct the file.'): NuskitError {
  return invalidInput(`${SETTINGS_FILE}: ${problem}.`, hint);
}

/** Throws `invalid-input`. An unknown key is refused too, or a misspelt form would silently go unasked. */
export function parseSettings(json: string): PageSettings {
  if (json.length > MAX_SETTINGS_BYTES) throw refusal(`it is over ${MAX_SETTINGS_BYTES / 1024} KiB`);
  let value: unknown;
  try {
    value = JSON.parse(json.replace(/^\ufeff/, ''));
  } catch (error) {
    const hint = 'JSON needs double quotes, and allows no comments and no comma before a closing bracket.';
    throw refusal(`it is not JSON (${quoted(messageOf(error))})`, hint);
  }
  if (Array.isArray(value)) throw refusal('it must be an object');
  const result = v.safeParse(schema, value);
  if (!result.success) throw explain(result.issues.find(isUnknownKey) ?? result.issues[0]);
  if (result.output.form) checkFields(result.output.form.fields);
  return result.output;
}

function isUnknownKey({ expected }: v.BaseIssue<unknown>): boolean {
  return expected === 'never';
}

function explain(issue: v.BaseIssue<unknown>): NuskitError {
  const path = v.getDotPath(issue);
  const where = path === null ? 'it' : quoted(path.slice(0, 100));
  if (isUnknownKey(issue)) {
    const meant = nearMatch(String(issue.input), KEYS);
    const hint = meant === undefined || meant === issue.input ? 'Leave it out.' : `The nearest is ${quoted(meant)}.`;
    return refusal(`there is no setting ${where}`, hint);
  }
  return refusal(issue.input === undefined ? `${where} is missing` : `${where} must be ${issue.message}`);
}

function checkFields(fields: readonly MakerField[]): void {
  if (fields.length === 0 || fields.length > MAX_FIELDS) throw refusal(`a form has 1 to ${MAX_FIELDS} fields`);
  fields.forEach(({ name, type, options = [] }, at) => {
    if (fields.findIndex((other) => other.name === name) < at) throw refusal(`two fields are named ${quoted(name)}`);
    if ((type === 'select') !== options.length > 0) {
      throw refusal(`the field ${quoted(name)} needs both "type": "select" and "options", or neither`);
    }
  });
}
