import type { DiagnosisCheck, Failure } from '@nuskit/protocol';

/** Collects findings in the order in which things depend on each other. Only the first fault is a problem. */
export class Chain {
  readonly findings: DiagnosisCheck[] = [];
  /** The check that found the problem. */
  brokenAt: string | undefined;

  ok(check: string, message: string): void {
    this.findings.push({ check, status: 'ok', message });
  }

  warn(check: string, { code, message, hint }: Failure): void {
    this.findings.push({ check, status: 'warning', code, message, hint });
  }

  /** A later fault, which does not depend on the first, is a warning. */
  fail(check: string, failure: Failure): void {
    if (this.brokenAt !== undefined) return this.warn(check, failure);
    this.brokenAt = check;
    const { code, message, hint } = failure;
    this.findings.push({ check, status: 'problem', code, message, hint });
  }

  skip(check: string, message = `Depends on ${this.brokenAt ?? 'Wi-Fi'}.`): void {
    this.findings.push({ check, status: 'skipped', message });
  }
}

/** Writes a command for this device, in backticks. */
export type CommandWriter = (subcommand: string, flags?: string) => string;

/** A command for an `open` agent needs `--open`, or else it asks for a setup code that does not exist. */
export function commandWriter(deviceName: string, isOpen: boolean): CommandWriter {
  const device = /^\w[\w.-]*$/.test(deviceName) ? deviceName : 'DEVICE';
  const target = isOpen ? `${device} --open` : device;
  return (subcommand, flags) => `\`nuskit ${subcommand} ${target}${flags ? ` ${flags}` : ''}\``;
}
