import { hasCode, NuskitError, ssidText, type DiagnosisCheck } from '@nuskit/protocol';
import type { Requests } from './requests.ts';

/** Why a device is not at work, if it is not. */
export interface Diagnosis {
  /** Whether no check found a problem. */
  readonly ok: boolean;
  /** In the order in which things depend on each other. */
  readonly checks: readonly DiagnosisCheck[];
  /** The Wi-Fi network that the checks are about, if any. */
  readonly ssid: string | null;
}

export async function diagnose(requests: Requests, signal: AbortSignal | undefined): Promise<Diagnosis> {
  // A getter, so that a request that is sent again after a lost link carries the time of that moment.
  const params = {
    get time() {
      return Date.now();
    },
  };
  try {
    const { checks, ssid } = await requests.repeatable('diagnose', params, signal);
    return { ok: checks.every(({ status }) => status !== 'problem'), checks, ssid: ssid ? ssidText(ssid) : null };
  } catch (error) {
    if (!hasCode(error, 'unknown-method')) throw error;
    const hint = 'Update nuskit-agent on it. Until then, `nuskit status` and `nuskit networks` tell what it knows.';
    throw new NuskitError('unknown-method', "The device's agent is too old to diagnose.", hint);
  }
}
