// A profile's `files` and `steps`. Any value may come from a fleet's column, so each is read as a function of the row.
import { resolve } from 'node:path';
import { expandHome, read, type Reader, type Value } from '@nuskit/command';
import { invalidInput, misspelt, quoted, type SetupStep } from '@nuskit/protocol';
import type { SetupFile } from '../device/enrolment.ts';
import type { FileSource } from '../device/push.ts';
import { checkSetup } from '../device/setup.ts';
import { fileOnDisk } from './file-source.ts';
import { columnHeading, isReference, textOrVariable, type Environment } from './references.ts';

/** The cells of one row. A cell that cannot be used gives nothing, and the row's reader reports it. */
export interface Cells {
  parsed<T>(heading: string, parse: (text: string) => T): T | undefined;
  file(heading: string): FileSource | undefined;
}

export type FromRow<T> = (cells: Cells) => T;

/** For a profile that names no column, and to check one before there are rows. */
export const NO_CELLS: Cells = { parsed: () => undefined, file: () => undefined };

interface Context {
  readonly folder: string;
  readonly environment: Environment;
  /** Collects the headings that are named. There are none outside a fleet. */
  readonly columns: Set<string> | undefined;
}

function parseWhen(typed: string): 'saved' {
  if (read.fold(typed) === 'saved') return 'saved';
  throw invalidInput(
    "A step's when can only be saved.",
    'Leave it out for a step that runs before the change is saved.',
  );
}

/** A number counts only if it would be written back the same, so `00123` and `1.10` lose nothing. */
function typedScalar(text: string): unknown {
  if (/^null$/i.test(text)) return null;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return String(Number(text)) === text && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER ? Number(text) : text;
}

export function enrolmentReaders({ folder, environment, columns }: Context): {
  files: Reader<FromRow<SetupFile[]>>;
  steps: Reader<FromRow<SetupStep[]>>;
} {
  const fixedText = textOrVariable(environment);

  function fixedOrCell<T>(
    parse: (text: string) => T,
    fromCell: (cells: Cells, heading: string) => T,
  ): Reader<FromRow<T>> {
    const fixed = read.refined(read.refined(fixedText, parse), (value) => () => value);
    const cell = read.refined(columnHeading(columns), (heading) => (cells: Cells) => fromCell(cells, heading));
    return (value, ...rest) => (isReference(value, 'column') ? cell : fixed)(value, ...rest);
  }

  // A stand-in for a bad cell keeps that cell from causing a second problem.
  const text = fixedOrCell(String, (cells, heading) => cells.parsed(heading, String) ?? heading);
  const when = fixedOrCell(parseWhen, (cells, heading) => cells.parsed(heading, parseWhen) ?? 'saved');
  const from = fixedOrCell<SetupFile['content']>(
    (path) => fileOnDisk(resolve(folder, expandHome(path))),
    (cells, heading) => cells.file(heading) ?? '',
  );

  const input: Reader<FromRow<unknown>> = (value, name, complain) => {
    if (value.kind === 'empty') return () => null;
    if (value.kind === 'list') {
      const items = value.items.map((item) => input(item, name, complain));
      return (cells) => items.map((item) => item?.(cells));
    }
    if (value.kind === 'text') {
      const typed = read.text(value, name, complain) ?? '';
      return () => (value.isUnquoted ? typedScalar(typed) : typed);
    }
    const only = onlyKeyOf(value);
    if (['env', 'column'].includes(read.fold(only))) return text(value, name, complain);
    if (only !== 'columns' && misspelt(only, ['column'])) complain(value.line, `${quoted(only)} is too like "column"`);
    const entries = Array.from(read.dictionary(input)(value, name, complain) ?? []);
    return (cells) => Object.fromEntries(entries.map(([key, inner]) => [key, inner(cells)]));
  };

  const file = read.refined(
    complete(read.section({ name: text, from, content: text })),
    (fields): FromRow<SetupFile> => {
      const [name, content] = [fields.name, fields.from ?? fields.content];
      if (!name) throw invalidInput('This file has no name.', 'Add name, which says where it goes on the device.');
      if (content && !(fields.from && fields.content))
        return (cells) => ({ name: name(cells), content: content(cells) });
      throw invalidInput(
        'A file needs either from or content.',
        'Give the path in from, or the text itself in content.',
      );
    },
  );
  const step = read.refined(complete(read.section({ method: text, input, when })), (fields): FromRow<SetupStep> => {
    const { method } = fields;
    if (!method) throw invalidInput('This step has no method.', '`nuskit status` lists the methods of a device.');
    return (cells) => ({
      method: method(cells),
      ...(fields.input && { input: fields.input(cells) }),
      ...(fields.when && { when: fields.when(cells) }),
    });
  });
  return { files: checkedList('files', file), steps: checkedList('steps', step) };
}

function onlyKeyOf({ entries }: Value & { kind: 'section' }): string {
  return entries.length === 1 ? (entries[0]?.key ?? '') : '';
}

/** Gives nothing after a complaint, so that a value that was refused is not also called missing. */
function complete<T>(reader: Reader<T>): Reader<T> {
  return (value, name, complain) => {
    let complaints = 0;
    const fields = reader(value, name, (...complaint) => (complaints++, complain(...complaint)));
    return complaints === 0 ? fields : undefined;
  };
}

/** Checks the limits where the list stands, so that the error has its line. */
function checkedList<T>(key: 'files' | 'steps', item: Reader<FromRow<T>>): Reader<FromRow<T[]>> {
  return read.refined(read.list(item), (items) => {
    const fill: FromRow<T[]> = (cells) => items.map((fromRow) => fromRow(cells));
    const sample = { [key]: fill(NO_CELLS) };
    if (items.length > 0) checkSetup(sample);
    return fill;
  });
}
