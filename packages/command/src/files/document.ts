import { invalidInput, printable } from '@nuskit/protocol';
import { isMap, isScalar, isSeq, Lexer, LineCounter, parseDocument, Parser, type ErrorCode, type Node } from 'yaml';
import { withoutJsonComments } from './json-comments.ts';
import { readUserFile } from './read.ts';
import { decodeText, type DecodedText } from './text.ts';

const MAX_BYTES = 256 * 1024;
const MAX_DEPTH = 16;
const MAX_PROBLEMS_SHOWN = 20;
/** A problem may repeat a value, which may be the whole file. */
const MAX_PROBLEM_LENGTH = 600;
const TOO_DEEP = `this is nested deeper than ${MAX_DEPTH} levels`;
const QUOTE_IT = "put the value in 'single quotes'";
const CUT_BY_HASH = `# starts a comment, and cuts the value short: ${QUOTE_IT}, or put a space after the #`;
const CURLY_QUOTES = 'the value is in curly quotes: use straight ones';
export const UNCLEAR_LETTERS = 'its letters outside ASCII are unclear: save it as UTF-8';

/** Each language has its own pair, and an editor may have changed only one end. A lone ’ is an apostrophe. */
const IN_CURLY_QUOTES = /^[“”„‟«»＂「『″]|^[‘’‚‛‹›´＇′].*[‘’‚‛‹›´＇′'"“”]|^[^“”„‟]*[“”]$/;
/** A straight quote that a curly one was meant to close. */
const HALF_CURLY = /[:,[-] *("[^"\n]*[“”]|'[^'\n]*[‘’])[ ,\]}]*$/m;

/** A YAML or JSON value and its line. Every scalar is the text that was typed, so `00123456` and `yes` stay themselves. */
export type Value = { readonly line: number } & (
  | { readonly kind: 'empty' }
  /** `doubt` says why the text may not be all that was meant. That matters unless it is a keyword or a number. */
  | { readonly kind: 'text'; readonly text: string; readonly doubt?: string; readonly isUnquoted?: true }
  | { readonly kind: 'list'; readonly items: readonly Value[] }
  | { readonly kind: 'section'; readonly entries: readonly { key: string; line: number; value: Value }[] }
);

/** Notes what is wrong on a line. It never repeats a value that may be secret. */
export type Complain = (line: number, problem: string) => void;

/** Turns a value into settings, or complains and gives nothing. `name` is the key that the value stands under. */
export type Reader<T> = (value: Value, name: string, complain: Complain) => T | undefined;

// The parser's own messages may quote the text, which may be a password.
const SYNTAX_PROBLEMS: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: 'a tab is used to indent: use spaces',
  BAD_INDENT: 'the indentation is off, or a bracket is not closed',
  BAD_DQ_ESCAPE: `a backslash inside double quotes starts an escape: double it, or ${QUOTE_IT}`,
  MISSING_CHAR: 'a quote, bracket, comma, or colon and space is missing',
  MULTIPLE_DOCS: 'a second document starts: keep one',
  MULTILINE_IMPLICIT_KEY: 'this is not a key with a colon and an ordinary space after it. A comment starts with #',
};

/** The text of a file, with `\n` at the end of each line. */
export interface Source extends DecodedText {
  readonly name: string;
  /** Accept an ambiguous value that the first release accepted, because no user is present to correct it. */
  readonly unattended?: boolean;
}

/** Reads a YAML or JSON file through `reader`, and reports every problem at once, by line. */
export async function readDocument<T>(path: string, reader: Reader<T>, { unattended = false } = {}): Promise<T> {
  const source = { ...(await readSource(path)), unattended };
  return readValue(path, parseYaml(source), reader);
}

export async function readSource(path: string): Promise<Source> {
  const { text, guessed } = decodeText(await readUserFile(path, MAX_BYTES), path);
  return { name: path, text: text.replace(/\r+\n?/g, '\n'), guessed };
}

export function parseYaml(source: Source): Value {
  const { name, text } = source;
  // A copy from a web page brings no-break spaces, and one from a chat brings Markdown's fences.
  const plain = text
    .replace(/^[ \u00a0]*(-[ \u00a0]+)?([\w-]+:[ \u00a0]+)?/gm, (start) => start.replaceAll('\u00a0', ' '))
    .replace(/^```\w*$/gm, '');
  return reporting(name, (complain) => parse({ ...source, text: withoutJsonComments(plain) }, complain));
}

export function readValue<T>(name: string, root: Value, reader: Reader<T>): T {
  return reporting(name, (complain) => reader(root, 'the file', complain));
}

/** Gives what `work` gives, or throws one error with all of its complaints about the file `name`. */
export function reporting<T>(name: string, work: (complain: Complain) => T | undefined): T {
  const problems: { line: number; problem: string }[] = [];
  const result = work((line, problem) => problems.push({ line, problem: shortened(problem) }));
  if (result !== undefined && problems.length === 0) return result;

  const lines = problems
    .sort((a, b) => a.line - b.line)
    .slice(0, MAX_PROBLEMS_SHOWN)
    .map(({ line, problem }) => printable(`${name}, line ${line}: ${problem}${/[.?]$/.test(problem) ? '' : '.'}`));
  throw invalidInput([...new Set(lines)].join('\n'), 'Correct the file, and run the command again.');
}

function shortened(problem: string): string {
  const half = MAX_PROBLEM_LENGTH / 2;
  return problem.length > MAX_PROBLEM_LENGTH ? `${problem.slice(0, half)}…${problem.slice(-half)}` : problem;
}

/** Looked for first, since the library recurses on nesting, and to run out of stack there can end the process. */
function firstLineFarTooDeep(text: string): number | undefined {
  let line = 1;
  const parser = new Parser(() => line++);
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > 4 * MAX_DEPTH) return line;
  }
  return undefined;
}

function parse({ text, guessed, unattended }: Source, complain: Complain): Value | undefined {
  if (/^\s*<[?!a-z]/i.test(text)) {
    complain(1, 'this is XML or a web page, and nuskit reads YAML or JSON here');
    return undefined;
  }
  const deepLine = firstLineFarTooDeep(text);
  if (deepLine !== undefined) {
    complain(deepLine, TOO_DEEP);
    return undefined;
  }
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false, uniqueKeys: false });
  const [error] = document.errors;
  if (error) {
    const curly = text.split('\n').findIndex((line) => line.length < 1000 && HALF_CURLY.test(line));
    const problem = SYNTAX_PROBLEMS[error.code] ?? `this is not YAML or JSON: perhaps ${QUOTE_IT}`;
    if (curly >= 0) complain(curly + 1, CURLY_QUOTES);
    else complain(lineAt(error.pos[0]), problem);
    return undefined;
  }
  const isJson = isSeq(document.contents) || isMap(document.contents) ? document.contents.flow : false;

  function convert(node: Node | null, parentLine: number, depth: number): Value {
    const line = node?.range ? lineAt(node.range[0]) : parentLine;
    const empty = { kind: 'empty', line } as const;
    const refuse = (problem: string): Value => (complain(line, problem), empty);
    if (!node) return empty;
    if (depth > MAX_DEPTH) return refuse(TOO_DEEP);
    // YAML would drop the start of a password such as &x1 or !x1 without a word.
    if (node.anchor ?? node.tag) return refuse(`a value starts with & or !: ${QUOTE_IT}`);
    if (isSeq<Node>(node))
      return { kind: 'list', line, items: node.items.map((item) => convert(item, line, depth + 1)) };
    if (isMap<Node, Node | null>(node)) {
      const entries = node.items.map((pair) => {
        const key = convert(pair.key, line, depth + 1);
        if (key.kind !== 'text' || !pair.value) complain(key.line, `this is no key with a value: perhaps ${QUOTE_IT}`);
        else if (key.doubt !== undefined) complain(key.line, key.doubt);
        return {
          key: key.kind === 'text' ? key.text : '',
          line: key.line,
          value: convert(pair.value, key.line, depth + 1),
        };
      });
      return { kind: 'section', line, entries };
    }
    if (!isScalar(node)) return refuse(`a value starts with *: ${QUOTE_IT}`);

    const typed = String(node.value);
    if (guessed && /\P{ASCII}/u.test(typed)) return refuse(UNCLEAR_LETTERS);
    const [start = 0, end = 0] = node.range ?? [];
    const [written, after] = [text.slice(start, end), text.slice(end, end + 200).replace(/\n.*/s, '')];
    if (node.type !== 'PLAIN') {
      return /^["'].*[“”‘’] *\n/.test(written) ? refuse(CURLY_QUOTES) : { kind: 'text', line, text: typed };
    }
    // YAML would join the two lines with a space.
    if (written.includes('\n')) return refuse('the value runs on into the next line: check how that line is indented');
    const isCut = (unattended ? /^[ \t]*#[^\s#]/ : /^[ \t]*#+[^\s#]/).test(after);
    if (typed === '') return isCut ? refuse(CUT_BY_HASH) : empty;
    if (isJson && typed === 'null') return empty;
    const isCurly = unattended
      ? /^[“„‘].*[”“’]$/.test(typed)
      : IN_CURLY_QUOTES.test(typed) || (/^[‘’‚]/.test(typed) && IN_CURLY_QUOTES.test(typed + after));
    const doubt = isCurly ? CURLY_QUOTES : isCut ? CUT_BY_HASH : undefined;
    return { kind: 'text', line, text: typed, doubt, isUnquoted: true };
  }
  return convert(document.contents, 1, 0);
}
