import type { Plan } from '@nuskit/protocol';
import { forEachValue } from '../../../backends/system/backend.ts';
import { clockStep } from './clock.ts';
import { filesStep } from './files.ts';
import { loginSteps } from './login.ts';
import { methodsStep } from './methods/before-commit.ts';
import { savedMethodsStep } from './methods/when-saved.ts';
import { joinStep, saveStep } from './network.ts';
import type { Backends, Step } from './step.ts';
import { valueStep } from './value.ts';

/** The steps of a change, in the order in which they run. The ledger and `notRestored` know a step by its name here. */
export function createSteps(backends: Backends): Record<string, Step> {
  return {
    // The clock is first, since certificates are checked against it.
    time: clockStep(backends),
    // These come before the join: the country widens the scan, and DHCP announces the hostname.
    ...forEachValue((name) => valueStep(name, backends.system[name])),
    wifi: joinStep(backends),
    files: filesStep(backends),
    steps: methodsStep(backends),
    savedSteps: savedMethodsStep(backends),
    // These come late, so that a key seldom opens a device whose change then fails.
    ...loginSteps(backends),
    standby: saveStep(backends),
  } satisfies Record<keyof Plan | 'savedSteps', Step>;
}
