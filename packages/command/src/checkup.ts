import { exitStatusOf } from '@nuskit/protocol';
import type { Output } from './output.ts';

type Row = Readonly<Record<'check' | 'status' | 'message', string> & Partial<Record<'code' | 'hint', string>>>;

interface Checkup {
  readonly ok: boolean;
  readonly error: Pick<Row, 'code' | 'message' | 'hint'> | undefined;
  readonly checks: readonly Row[];
}

/** The checks of `doctor` or `diagnose`, as JSON and as lines for a person. */
export function checkupOf(checks: readonly Row[]): { value: Checkup; lines: string[] } {
  const problems = checks.filter(({ status }) => status === 'problem');
  const width = Math.max(...checks.map(({ check }) => check.length));
  const lines = checks.flatMap(({ check, status, message, hint }) =>
    [...message.split('\n'), ...(hint?.split('\n') ?? [])].map(
      (line, at) => `${(at === 0 ? status : '').padEnd(7)}  ${(at === 0 ? check : '').padEnd(width)}  ${line}`,
    ),
  );
  const [first] = problems;
  const error = first && { code: first.code, message: first.message, hint: first.hint };
  const summary = `${problems.length || 'No'} problem${problems.length === 1 ? '' : 's'} found.`;
  return { value: { ok: !first, error, checks }, lines: [...lines, '', summary] };
}

/** Reports `doctor`'s checks. The exit status is that of the first problem's error, and warnings leave it 0. */
export function reportCheckup(output: Output, checks: readonly Row[]): void {
  const { value, lines } = checkupOf(checks);
  output.result(value, lines);
  if (value.error) process.exitCode = exitStatusOf(value.error.code ?? 'internal');
}
