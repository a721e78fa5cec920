import type { Invocation } from '@nuskit/command';
import {
  exitStatusOf,
  hasCode,
  invalidInput,
  quoted,
  TaskQueue,
  type Failure,
  type NuskitError,
} from '@nuskit/protocol';
import { lastValueFrom, tap } from 'rxjs';
import { checkedRow } from '../../fleet/check-rows.ts';
import { loadFleet } from '../../fleet/file/read-fleet.ts';
import { peekJournal } from '../../fleet/journal/file.ts';
import { problemLines } from '../../fleet/problems.ts';
import { provisionReadFleet } from '../../fleet/provision-fleet.ts';
import { prepareReport } from '../../fleet/report.ts';
import { refuseSameFile } from '../../fleet/same-file.ts';
import type { FleetEvent, FleetOptions, FleetResult, FleetRow, NetworkTrouble } from '../../fleet/types.ts';
import { describePlan } from '../terminal/fleet-plan.ts';
import { FleetProgress } from '../terminal/fleet-progress.ts';
import { resultLines, tally } from '../terminal/fleet-results.ts';
import { canPrompt, choose } from '../terminal/prompts.ts';

interface FleetFlags extends Pick<FleetOptions, 'adapter' | 'journal' | 'concurrency' | 'perAdapter'> {
  profile?: string;
  sheet?: string;
  dryRun?: boolean;
  showSecrets?: boolean;
  report?: string;
  wait?: boolean;
  /** In seconds. */
  search?: number;
  keepGoing?: boolean;
}

export async function fleet(invocation: Invocation<FleetFlags>): Promise<void> {
  const { args, options, output, signal } = invocation;
  const [path = ''] = args;
  if (options.showSecrets && !options.dryRun) throw invalidInput('--show-secrets needs --dry-run.', 'Add it.');
  const { rows, warnings } = await loadFleet(path, {
    isDryRun: options.dryRun,
    profile: options.profile,
    sheet: options.sheet,
    code: process.env.NUSKIT_CODE || undefined,
    password: process.env.NUSKIT_WIFI_PASSWORD || undefined,
  });
  output.note(...problemLines(warnings).map((line) => `Warning: ${line}`));
  const doubts = warnings.length > 0 ? { warnings } : {};
  const journal = options.journal ?? `${path}.journal`;
  await refuseSameFile({
    'the fleet file': path,
    'the profile': options.profile,
    'the journal': journal,
    'the report': options.report,
  });
  if (options.dryRun) {
    const { devices, lines } = describePlan(rows.map(checkedRow), await peekJournal(journal), options.showSecrets);
    return output.result({ dryRun: true, devices, ...doubts }, lines);
  }

  const writeReport = options.report === undefined ? undefined : await prepareReport(options.report);
  const { devices, faults } = await run(rows, journal, invocation);
  await writeReport?.(devices).catch((fault: unknown) => {
    if (!hasCode(fault, 'state-unusable')) throw fault;
    faults.push(fault);
  });
  // A file that has failed takes nothing from what the devices did, so their results are shown all the same.
  const fileErrors = faults.map((fault) => fault.toJSON());
  const error = overallError(devices, signal.aborted, fileErrors[0]);
  const more = { ...doubts, ...(faults.length > 0 && { fileErrors }) };
  output.result({ ok: !error, devices, ...more, error }, resultLines(devices));
  for (const { message, hint } of faults) output.note(`Error: ${message} ${hint}`);
  if (error) process.exitCode = exitStatusOf(error.code);
}

/** `faults` has the journal's error, if the journal failed once the run was under way. */
async function run(
  rows: readonly FleetRow[],
  journal: string,
  { options, output, signal }: Invocation<FleetFlags>,
): Promise<{ devices: readonly FleetResult[]; faults: NuskitError[] }> {
  const { adapter, concurrency, perAdapter, wait, search } = options;
  const searchMs = wait ? Infinity : search === undefined ? undefined : search * 1000;
  const progress = new FleetProgress(output, rows.length, signal);
  // Two networks may fail at once, and a terminal has room for one question.
  const questions = new TaskQueue();
  function keepGoing(trouble: NetworkTrouble): boolean | Promise<boolean> {
    if (options.keepGoing || !canPrompt()) return options.keepGoing ?? false;
    return questions.run(() => progress.pausedFor(() => askToGoOn(trouble, signal)));
  }
  const devices: FleetResult[] = [];
  function onEvent(event: FleetEvent): void {
    if (event.kind === 'result') devices[event.index] = event.result;
    progress.show(event);
  }
  try {
    const events = provisionReadFleet(rows, { adapter, concurrency, perAdapter, journal, searchMs, keepGoing, signal });
    await lastValueFrom(events.pipe(tap(onEvent)));
    return { devices, faults: [] };
  } catch (error) {
    if (!hasCode(error, 'state-unusable') || devices.filter(Boolean).length < rows.length) throw error;
    return { devices, faults: [error] };
  } finally {
    progress.close();
  }
}

async function askToGoOn({ ssid, failures, remaining, error }: NetworkTrouble, signal: AbortSignal): Promise<boolean> {
  const choices = [
    { value: false, label: 'Leave them for a later run' },
    { value: true, label: 'Try them' },
  ];
  const question = `${failures} devices in a row failed on ${quoted(ssid)} (${error.code}). What about the other ${remaining}?`;
  try {
    return await choose(question, choices, signal);
  } catch (failure) {
    if (!hasCode(failure, 'cancelled')) throw failure;
    // The prompt has taken the Ctrl-C that was meant for the whole run.
    if (!signal.aborted) process.emit('SIGINT');
    return false;
  }
}

/** Its code decides the exit status: that of the failure with the highest one, unless the run was interrupted. */
function overallError(
  results: readonly FleetResult[],
  wasInterrupted: boolean,
  fileError: Failure | undefined,
): Failure | undefined {
  const codes = new Set(results.map(({ error }) => error?.code).filter((code) => code !== undefined));
  // The rows that a failed journal held back are no interruption.
  if (fileError && !wasInterrupted) codes.delete('cancelled');
  if (codes.size === 0) return fileError;
  const [worst = 'cancelled'] = Array.from(codes)
    .filter((code) => code !== 'cancelled' && !wasInterrupted)
    .sort((a, b) => exitStatusOf(b) - exitStatusOf(a));
  return {
    code: worst,
    message: tally(results),
    hint: 'Each entry of devices has its own error. Run it again to resume.',
  };
}
