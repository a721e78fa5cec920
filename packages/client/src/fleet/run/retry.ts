import { exitStatusOf, hasCode, type NuskitError } from '@nuskit/protocol';
import type { Job } from './job.ts';
import { AdapterFull } from './lanes.ts';
import { leftSteps } from './row-results.ts';

const MAX_FAULTS = 3;
const FIRST_PAUSE_MS = 1000;
const ABSENT_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 65_000;

function mayPass(error: NuskitError): boolean {
  return (
    exitStatusOf(error.code) === 4 ||
    hasCode(error, 'throttled', 'scan-failed', 'association-failed', 'interrupted', 'change-in-progress') ||
    hasCode(error, 'bluetooth-failed', 'gatt-failed')
  );
}

/** Counts a failed attempt, and gives the pause before the next, or nothing if there is to be none. */
export function pauseAfter(error: NuskitError, job: Job, waitsForAbsent: boolean): number | undefined {
  if (error instanceof AdapterFull) return 0;
  if (waitsForAbsent && error.code === 'device-not-found') return ABSENT_PAUSE_MS;
  if (!mayPass(error) || leftSteps(error) || ++job.faults >= MAX_FAULTS) return undefined;
  // The change that an interrupted run left behind may take a whole join to end.
  const firstMs = error.code === 'change-in-progress' ? 20 * FIRST_PAUSE_MS : FIRST_PAUSE_MS;
  return Math.min(Number(error.details?.retryAfterMs) || firstMs * 2 ** (job.faults - 1), LONGEST_PAUSE_MS);
}
