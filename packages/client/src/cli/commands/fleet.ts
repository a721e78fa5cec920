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
import { withFileDigests } from '../../fleet/journal/file-digests.ts';
import { problemLines } from '../../fleet/problems.ts';
import { provisionReadFleet } from '../../fleet/provision-fleet.ts';
import { prepareReport } from '../../fleet/report.ts';
import { rehearsalJournal } from '../../fleet/run/rehearsal.ts';
import { refuseSameFile } from '../../fleet/same-file.ts';
import type {
  FleetEvent,
  FleetOptions,
  FleetResult,
  FleetRow,
  NetworkTrouble,
  OpenRehearsal,
} from '../../fleet/types.ts';
import { describePlan } from '../terminal/fleet-plan.ts';
import { FleetProgress } from '../terminal/fleet-progress.ts';
import { nextStep, resultLines, tally } from '../terminal/fleet-results.ts';
import { canPrompt, choose } from '../terminal/prompts.ts';

interface FleetFlags extends Pick<FleetOptions, 'adapter' | 'journal' | 'concurrency' | 'perAdapter' | 'repeatSteps'> {
  profile?: string;
  sheet?: string;
  dryRun?: boolean;
  showSecrets?: boolean;
  report?: string;
  wait?: boolean;
  /** In seconds. */
  search?: number;
  keepGoing?: boolean;
  /** The path of the agent's configuration. */
  rehearse?: string;
}

export async function fleet(openRehearsal: OpenRehearsal, invocation: Invocation<FleetFlags>): Promise<void> {
  const { args, options, output, signal } = invocation;
  const [path = ''] = args;
  if (options.showSecrets && !options.dryRun) throw invalidInput('--show-secrets needs --dry-run.', 'Add it.');
  const unused = new Set<string>();
  const { rows, warnings } = await loadFleet(path, {
    onUnused: (heading) => unused.add(heading),
    isDryRun: options.dryRun,
    profile: options.profile,
    sheet: options.sheet,
    code: process.env.NUSKIT_CODE || undefined,
    password: process.env.NUSKIT_WIFI_PASSWORD || undefined,
  });
  output.note(...problemLines(warnings).map((line) => `Warning: ${line}`));
  const doubts = warnings.length > 0 ? { warnings } : {};
  const journal = options.journal ?? `${path}.journal`;
  const ownJournal = options.rehearse === undefined ? journal : rehearsalJournal(journal);
  await refuseSameFile({
    'the fleet file': path,
    'the profile': options.profile,
    'the journal': journal,
    "the rehearsal's journal": ownJournal === journal ? undefined : ownJournal,
    'the report': options.report,
  });
  const folder = `${ownJournal}-devices`;
  const rehearsal = options.rehearse === undefined ? undefined : await openRehearsal(options.rehearse, folder);
  // The warnings above have scrolled away by the end of a run, and "all done" must not hide these columns.
  const reminder =
    unused.size === 0
      ? []
      : [
          `Warning: nothing was taken from these columns: ${[...unused].join(', ')}. A profile's files and steps can use one, as { column: HEADING }.`,
        ];
  if (options.dryRun) {
    const { devices, lines } = describePlan(
      await withFileDigests(rows.map(checkedRow)),
      await peekJournal(ownJournal),
      options,
    );
    output.result({ dryRun: true, devices, ...doubts }, lines);
    return output.note(...reminder);
  }

  const writeReport = options.report === undefined ? undefined : await prepareReport(options.report);
  const { devices, faults } = await run(rows, invocation, {
    journal,
    rehearse: rehearsal?.rehearse,
    // Devices that share a folder would find each other's files in it.
    concurrency: options.concurrency ?? (rehearsal?.sharesFolders ? 1 : undefined),
  });
  await writeReport?.(devices).catch((fault: unknown) => {
    if (!hasCode(fault, 'state-unusable')) throw fault;
    faults.push(fault);
  });
  // A file that has failed takes nothing from what the devices did, so their results are shown all the same.
  const fileErrors = faults.map((fault) => fault.toJSON());
  const error = overallError(devices, signal.aborted, fileErrors[0]);
  const more = { ...(rehearsal && { rehearsal: true }), ...doubts, ...(faults.length > 0 && { fileErrors }) };
  output.result({ ok: !error, devices, ...more, error }, resultLines(devices));
  if (rehearsal) output.note(`No real device was touched. The simulated ones are in ${folder}.`);
  output.note(...reminder);
  for (const { message, hint } of faults) output.note(`Error: ${message} ${hint}`);
  if (error) process.exitCode = exitStatusOf(error.code);
}

/** `faults` has the journal's error, if the journal failed once the run was under way. */
async function run(
  rows: readonly FleetRow[],
  { options, output, signal }: Invocation<FleetFlags>,
  chosen: FleetOptions,
): Promise<{ devices: readonly FleetResult[]; faults: NuskitError[] }> {
  const { adapter, perAdapter, repeatSteps, wait, search } = options;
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
    const events = provisionReadFleet(rows, {
      ...chosen,
      adapter,
      perAdapter,
      repeatSteps,
      searchMs,
      keepGoing,
      signal,
    });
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
    hint: `Each entry of devices has its own error. ${nextStep(results) ?? ''}`,
  };
}
