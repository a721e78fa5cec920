import { hasCode, type ErrorCode, type NuskitError } from '@nuskit/protocol';
import type { NetworkTrouble } from '../types.ts';
import type { Job } from './job.ts';
import { networkOf } from './row-results.ts';

const FAILURES_IN_A_ROW = 5;
const NETWORK_FAULTS: ErrorCode[] = [
  'wrong-password',
  'password-required',
  'network-not-found',
  'security-mismatch',
  'unsupported-security',
  'association-failed',
  'identity-rejected',
  'certificate-rejected',
  'no-address',
  'gateway-unreachable',
];

/** The rows that share an SSID, and whether so many have failed on it that the rest should wait. */
export class NetworkWatch {
  /** Its rows that have no result yet. */
  readonly open = new Set<Job>();
  /** Those of them whose turn came while it was in doubt. */
  readonly held = new Set<Job>();
  running = 0;

  readonly #ssid: string;
  #state: 'watching' | 'asking' | 'waived' = 'watching';
  #failures = 0;
  #lastError: NuskitError | undefined;

  constructor(ssid: string) {
    this.#ssid = ssid;
  }

  get isInDoubt(): boolean {
    return this.#state !== 'waived' && this.#failures >= FAILURES_IN_A_ROW;
  }

  /** Notes how a device that was tried has ended. */
  record(error: NuskitError | undefined): void {
    if (!error) this.#failures = 0;
    if (!hasCode(error, ...NETWORK_FAULTS)) return;
    this.#failures++;
    this.#lastError = error;
  }

  /** Gives the question once, and only after the devices at work have ended: failures come sooner than successes. */
  takeQuestion(): NetworkTrouble | undefined {
    const isDue = this.#state === 'watching' && this.isInDoubt && this.running === 0 && this.open.size > 0;
    if (!isDue || !this.#lastError) return undefined;
    this.#state = 'asking';
    return { ssid: this.#ssid, failures: this.#failures, remaining: this.open.size, error: this.#lastError };
  }

  waive(): void {
    this.#state = 'waived';
  }
}

export function watchNetworks(jobs: Iterable<Job>): Map<Job, NetworkWatch> {
  const bySsid = new Map<string | null, NetworkWatch>();
  const byJob = new Map<Job, NetworkWatch>();
  for (const job of jobs) {
    const { ssid, ssidHex } = networkOf(job.row.setup);
    const watch = bySsid.get(ssidHex) ?? new NetworkWatch(ssid ?? '');
    bySsid.set(ssidHex, watch);
    watch.open.add(job);
    byJob.set(job, watch);
  }
  return byJob;
}
