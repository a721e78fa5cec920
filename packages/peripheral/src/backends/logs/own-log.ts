import { firstOf, utf8 } from '@nuskit/protocol';
import { Subject } from 'rxjs';
import type { Log } from '../../host/log.ts';
import type { LogSource } from './log-source.ts';

const KEPT_LINES = 1000;
const OWN_UNIT = /^nuskit-agent(\.service)?$/;

/** The agent's latest lines, in memory. They are a simulated device's log, since the journal is the computer's. */
export class OwnLog {
  readonly #lines: string[] = [];
  readonly #additions = new Subject<void>();
  /** Counts the lines that are no longer kept too. */
  #total = 0;

  readonly add: Log = (level, message) => {
    this.#lines.push(`${new Date().toISOString()} nuskit-agent: ${level === 'info' ? '' : `${level}: `}${message}\n`);
    if (this.#lines.length > KEPT_LINES) this.#lines.shift();
    this.#total++;
    this.#additions.next();
  };

  readonly source: LogSource = (...request) => Promise.resolve(this.#read(...request));

  async *#read(...[{ unit, lines, follow }, signal]: Parameters<LogSource>): AsyncGenerator<Uint8Array> {
    const isWanted = unit === undefined || OWN_UNIT.test(unit);
    let next = this.#total - lines;
    do {
      const unread = this.#lines.slice(Math.max(0, this.#lines.length - (this.#total - next)));
      next = this.#total;
      if (isWanted && unread.length > 0) yield utf8(unread.join(''));
      if (follow && next === this.#total) await firstOf(this.#additions, signal);
    } while (follow);
  }
}
