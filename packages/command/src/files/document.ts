import { invalidInput, printable } from '@nuskit/protocol';
import { isMap, isScalar, isSeq, Lexer, LineCounter, parseDocument, Parser, type ErrorCode, type Node } from 'yaml';
import { readUserFile } from './read.ts';
import { decodeText } from './text.ts';

const MAX_BYTES = 256 * 1024;
const MAX_DEPTH = 16;
const MAX_PROBLEMS_SHOWN = 20;
/** A problem may repeat a value, which may be the whole file. */
const MAX_PROBLEM_LENGTH = 600;
const TOO_DEEP = `this is nested deeper than ${MAX_DEPTH} levels`;
const QUOTE_IT = "put the value in 'single quotes'";

/** A YAML or JSON value and its line. Every scalar is the text that was typed, so `00123456` and `yes` stay themselves. */
export type Value = { readonly line: number } & (
  | { readonly kind: 'empty' }
  | { readonly kind: 'text'; readonly text: string }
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

/** Reads a YAML or JSON file through `reader`, and reports every problem at once, by line. */
export async function readDocument<T>(path: string, reader: Reader<T>): Promise<T> {
  return parseDocumentBytes(await readUserFile(path, MAX_BYTES), path, reader);
}

function parseDocumentBytes<T>(bytes: Uint8Array, name: string, reader: Reader<T>): T {
  const problems: { line: number; problem: string }[] = [];
  const complain: Complain = (line, problem) => problems.push({ line, problem: shortened(problem) });
  const { text, guessed } = decodeText(bytes, name);
  const root = parse(text.replace(/\r+\n?/g, '\n'), guessed, complain);
  const result = root && problems.length === 0 ? reader(root, 'the file', complain) : undefined;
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

function parse(text: string, guessed: boolean, complain: Complain): Value | undefined {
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
    complain(lineAt(error.pos[0]), SYNTAX_PROBLEMS[error.code] ?? `this is not YAML or JSON: perhaps ${QUOTE_IT}`);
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
    if (guessed && /\P{ASCII}/u.test(typed)) return refuse('its letters outside ASCII are unclear: save it as UTF-8');
    if (node.type !== 'PLAIN') return { kind: 'text', line, text: typed };
    if (/^[ \t]*#[^\s#]/.test(text.slice(node.range?.[1], (node.range?.[1] ?? 0) + 200))) {
      return refuse(`# starts a comment, and cuts the value short: ${QUOTE_IT}, or put a space after the #`);
    }
    // YAML would join the two lines with a space.
    if (text.slice(node.range?.[0], node.range?.[1]).includes('\n')) {
      return refuse('the value runs on into the next line: check how that line is indented');
    }
    if (/^[“„‘].*[”“’]$/s.test(typed)) return refuse('the value is in curly quotes: use straight ones');
    return typed === '' || (isJson && typed === 'null') ? empty : { kind: 'text', line, text: typed };
  }
  return convert(document.contents, 1, 0);
}
