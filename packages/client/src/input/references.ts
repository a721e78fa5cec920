// `{ env: NAME }` and `{ column: HEADING }`, which stand for text in a profile.
import { read, type Reader, type Value } from '@nuskit/command';
import { invalidInput, quoted } from '@nuskit/protocol';

export type Environment = Readonly<Record<string, string | undefined>>;

export function isReference(value: Value, key: 'env' | 'column'): boolean {
  return value.kind === 'section' && read.fold(value.entries[0]?.key ?? '') === key;
}

/** Text as typed, or `{ env: NAME }`. Nothing inside the text is expanded, since a password may hold `$`. */
export function textOrVariable(environment: Environment): Reader<string> {
  const fromEnvironment = read.refined(read.section({ env: read.text }), ({ env = '' }) => {
    const value = Object.hasOwn(environment, env) ? environment[env] : undefined;
    if (value) return value;
    throw invalidInput(`The environment variable ${quoted(env)} is not set.`, 'Set it, or write the value here.');
  });
  return (value, name, complain) => {
    if (!isReference(value, 'column'))
      return (isReference(value, 'env') ? fromEnvironment : read.text)(value, name, complain);
    complain(value.line, `{ column: … } works only under files and steps. A fleet's own column can give the ${name}`);
    return undefined;
  };
}

/** Gives the heading, and adds it to `columns`. Outside a fleet there are no `columns`. */
export function columnHeading(columns: Set<string> | undefined): Reader<string> {
  return read.refined(read.section({ column: read.text }), ({ column = '' }) => {
    if (column.trim() === '') throw invalidInput('This names no column.', 'Write { column: HEADING }.');
    if (!columns) {
      throw invalidInput(
        `The column ${quoted(column)} needs a fleet file, and there is none.`,
        'Use this profile with `nuskit fleet`, or write the value or { env: NAME } here.',
      );
    }
    columns.add(column);
    return column;
  });
}
