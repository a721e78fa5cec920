import { hasCode, REQUEST_ID_SIZE, secureRandom, toHex } from '@nuskit/protocol';
import type { Plan, RequestContext, ResultOf, WifiSettings } from '@nuskit/protocol';
import type { Device } from '../agent/device.ts';

type Provisioned = ResultOf<'provision'>;

/** Applies a plan for a protocol that has no request ids. Without `signal`, the change goes on to its end. */
export function applyPlan(device: Device, plan: Plan, context: Partial<RequestContext>): Promise<Provisioned> {
  const { signal = new AbortController().signal, report = () => undefined } = context;
  return device.provision(toHex(secureRandom(REQUEST_ID_SIZE)), plan, { signal, report });
}

/** For a protocol that cannot say that a network is hidden: one that is not seen is then asked for by name. */
export function joinSeenOrHidden(device: Device, wifi: WifiSettings, signal: AbortSignal): Promise<Provisioned> {
  return applyPlan(device, { wifi }, { signal }).catch((error: unknown) => {
    if (!hasCode(error, 'network-not-found')) throw error;
    return applyPlan(device, { wifi: { ...wifi, hidden: true } }, { signal });
  });
}
