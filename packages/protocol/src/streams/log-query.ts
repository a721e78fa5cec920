import { invalidInput } from '../primitives/errors.ts';
import { quoted } from '../primitives/printable.ts';

const DEFAULT_LINES = 200;
const MAX_LINES = 100_000;
/** The characters of systemd's unit names. No name here starts as an option does, or is a pattern. */
const UNIT_NAME = /^(?!-)[\w:.@\\-]{1,255}$/;

/** Which part of a log to give. */
export interface LogQuery {
  readonly unit: string | undefined;
  /** How many of the latest lines. */
  readonly lines: number;
  /** Whether new lines follow, for as long as the stream is open. */
  readonly follow: boolean;
}

/** Fills in the defaults, or throws. Both ends check. */
export function checkLogQuery({ unit, lines = DEFAULT_LINES, follow = false }: Partial<LogQuery>): LogQuery {
  if (unit !== undefined && !UNIT_NAME.test(unit)) {
    const hint = 'Write it like NetworkManager or nuskit-agent.service.';
    throw invalidInput(`${quoted(unit.slice(0, 64))} is not the name of a unit.`, hint);
  }
  if (Number.isInteger(lines) && lines >= 0 && lines <= MAX_LINES) return { unit, lines, follow };
  throw invalidInput(`The number of lines cannot be ${lines}.`, `Give a whole number from 0 to ${MAX_LINES}.`);
}
