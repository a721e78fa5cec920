import { replyProblem } from '@nuskit/protocol';
import { runExecutable, type ExecutableOptions } from '../../host/executable.ts';
import { defineMethod, type CustomMethod } from './custom-methods.ts';

const JSON_STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
/** The most digits that a program needs to print a double exactly. */
const DOUBLE_DIGITS = 17;

/** A method that runs a program: the input is JSON on its standard input, and the result is what it prints. */
export function executableMethod(
  command: readonly string[],
  {
    undo,
    env,
    ...options
  }: { timeoutMs?: number; undo?: readonly string[]; secret?: boolean } & Pick<ExecutableOptions, 'env'> = {},
): CustomMethod {
  const run = (program: readonly string[], input: unknown, signal: AbortSignal): Promise<string> =>
    runExecutable(program, { input: `${JSON.stringify(input ?? null)}\n`, env, signal });
  return defineMethod({
    ...options,
    handler: async (input, { signal }) => resultOf(await run(command, input, signal)),
    undo: undo && ((step, { signal }) => run(undo, step, signal)),
  });
}

/** The program has succeeded, so output that cannot travel as JSON is no failure: it travels as text. */
function resultOf(output: string): unknown {
  const json = output.trim();
  if (json === '') return null;
  const text = output.replace(/\r?\n$/, '');
  try {
    // Quoting could turn what is not JSON into JSON, so the output is checked as it was printed.
    JSON.parse(json);
  } catch {
    return text;
  }
  const result: unknown = JSON.parse(
    json.replace(JSON_STRING_OR_NUMBER, (token) => (token.startsWith('"') || fitsDouble(token) ? token : `"${token}"`)),
  );
  return replyProblem({ result: { result } }) ? text : result;
}

function fitsDouble(literal: string): boolean {
  const value = Number(literal);
  if (/^-?\d+(\.0+)?$/.test(literal)) return Number.isSafeInteger(value);
  const digits = /[1-9](\d*[1-9])?/.exec(literal.replace(/e.*|\./gi, ''))?.[0] ?? '';
  return Number.isFinite(value) && digits.length <= DOUBLE_DIGITS && (value !== 0 || digits === '');
}
