// What an entry of the table of settings holds.
import type { FileToPlace, SetupStep } from '../messages/enrolment.ts';
import type { Warning } from '../messages/plan.ts';
import type { PlannedNetwork } from '../messages/wifi.ts';
import type { Finding } from '../validation/problem.ts';

/** Each kind of value, as a plan holds it. A new kind needs a schema, and a reader in `client`. */
export interface Kinds {
  text: string;
  flag: boolean;
  texts: string[];
  /** Users give a flag, and the plan holds the time. */
  clock: number;
  /** Users give keys, or the paths of files with keys. */
  keys: string[];
  network: PlannedNetwork;
  networks: PlannedNetwork[];
  files: FileToPlace[];
  steps: SetupStep[];
}

/** The kinds that fit in one command-line option, or one cell of a fleet file. */
type PlainKind = Exclude<keyof Kinds, 'network' | 'networks' | 'files' | 'steps'>;

/** What is known of the computer that sends a plan. */
export interface Computer {
  readonly hostname?: string;
}

/** Something that an agent lists in `features`. */
export interface Feature {
  readonly name: string;
  /** Follows "too old to". */
  readonly purpose: string;
  /** What to do short of an update. Default: leave the setting out. */
  readonly alternative?: string;
}

interface Common<Kind extends keyof Kinds> {
  readonly kind: Kind;
  /** The key of the agent's `allow` that can forbid the setting. `wifi` is always allowed. */
  readonly permission: string;
  /** What a client requires in the agent's `features` before it sends the setting. */
  readonly feature?: Feature;
  /** What is wrong with a value, as far as can be known without the device. Both ends check. */
  problems?(value: Kinds[Kind], plan: { wifi?: PlannedNetwork }): Iterable<Finding>;
  /** What nearly every device refuses. A real device has the last word, so only dry runs and simulated devices check. */
  likelyProblems?(value: Kinds[Kind]): Iterable<Finding>;
  /** What is allowed, but probably not what the user wants. No warning repeats a value that may be a misplaced secret. */
  warnings?(value: Kinds[Kind], computer: Computer): Iterable<Finding & Warning>;
}

export interface PlainSetting<Kind extends PlainKind = PlainKind> extends Common<Kind> {
  /** Its key in a setup and a profile. Default: its name in the table. */
  readonly key?: string;
  /** Its option of `nuskit provision`. */
  readonly option: readonly [usage: string, help: string];
  readonly helpGroup?: 'Logging in:';
  readonly leadsHelpGroup?: true;
  /** Its column in a fleet file, and other headings for that column. A `loose` one counts only where no other does. */
  readonly column: { readonly name: string; readonly sure?: string; readonly loose?: string };
  /** Its label in `nuskit status`, if the agent reports its present value. */
  readonly status?: string;
  /** Reads a word in the forms that people type. It leaves what it does not recognise to `problems`. */
  readonly fromTyped?: (typed: string) => string;
  /** Gives text the form in which it is sent, also where a program passed it. */
  readonly normalise?: (text: string) => string;
}

export type Setting<Kind extends keyof Kinds = keyof Kinds> = Kind extends PlainKind
  ? PlainSetting<Kind>
  : Common<Kind>;
