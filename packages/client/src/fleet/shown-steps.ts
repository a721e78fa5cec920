import { asJson } from '@nuskit/command';
import { withoutSecretResults } from '../device/enrolment.ts';
import type { Provisioned, StepResult } from '../device/results.ts';

/** The results of the steps as they are printed and stored: plain JSON, with no secret result. */
export function shownSteps(result: Pick<Provisioned, 'steps'>): StepResult[] {
  return withoutSecretResults(result).steps.map((step) => ({ ...step, result: asJson(step.result) }));
}
