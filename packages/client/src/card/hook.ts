// How the first boot comes to run nuskit/first-boot.sh, which then takes the hook out again.
// cloud-init's files stay untouched: Imager owns them, and their scripts run once, late, and not at all after a power cut.
import { invalidInput } from '@nuskit/protocol';
import { kernelWordsOf, wordsOf } from './command-line.ts';
import type { Processor } from './partition.ts';

const SCRIPT = 'nuskit/first-boot.sh';
/** With the dash, the boot goes on whatever becomes of the script. It comes last, so a line cut short is harmless. */
const RUN = ` systemd.run=-/boot/firmware/${SCRIPT}`;
/** `systemd.run` alone would boot nothing else, and then power off. These three make it run beside the usual boot. */
const WANTS = ' systemd.wants=kernel-command-line.service';
/** It stands between our other words, where first-boot.sh can tell it from the same word of the owner's. */
const USUAL_TARGET = ' systemd.unit=graphical.target';
const NO_POWER_OFF = ' systemd.run_failure_action=none systemd.run_success_action=none';
const WHOLE_HOOK = new RegExp(`(${WANTS}(${USUAL_TARGET})?${NO_POWER_OFF})?${RUN}(?!\\S)`, 'g');
/** The kernel's COMMAND_LINE_SIZE, less an allowance for the words that the firmware puts in front. */
const MAX_LINE_LENGTH: Record<Processor, number> = { arm64: 2048 - 400, armv7l: 1024 - 400 };
/** It avoids the text `/boot/`, which Raspberry Pi OS rewrites in what Imager leaves. */
const FIRSTRUN_LINE = `(cd /boot && sh firmware/${SCRIPT}) || true # added by nuskit card`;

/** Whether the first boot belongs to Imager's firstrun.sh, which ends by cutting every systemd option from the line. */
export function runsFirstrun(commandLine: string): boolean {
  return wordsOf(commandLine).some(({ text }) => /^systemd\.run=\/boot(\/firmware)?\/firstrun\.sh$/.test(text));
}

/** Our line comes first, since the script may restart the device, and the initramfs drops its end. */
export function hookFirstrun(script: string | undefined): string {
  if (script === undefined) {
    const message = 'cmdline.txt runs firstrun.sh, which is not on the card, so every boot would stop there.';
    throw invalidInput(message, 'Remove the words that start with systemd. from cmdline.txt, or flash the card again.');
  }
  const [shebang = '', ...lines] = script.split('\n');
  if (!/^#!.*\b(ba|da)?sh\b/.test(shebang) || /\r|\0/.test(script)) {
    const hint = 'Save it as plain text with Unix line ends, and with #!/bin/bash as its first line.';
    throw invalidInput('firstrun.sh is not a shell script that the device can run.', hint);
  }
  return [shebang, FIRSTRUN_LINE, ...lines.filter((line) => line !== FIRSTRUN_LINE)].join('\n');
}

function withHook(commandLine: string): string {
  if (kernelWordsOf(commandLine).some(({ text }) => text === RUN.trim())) return commandLine;
  // An edit may have moved an earlier hook to where the kernel does not read it.
  const rest = commandLine.replace(WHOLE_HOOK, '');
  const [words, kernelWords] = [wordsOf(rest), kernelWordsOf(rest)];
  const insertAfter = (index: number, hook: string): string => {
    const at = kernelWords[Math.min(Math.max(index, 0), kernelWords.length - 1)]?.end ?? 0;
    return rest.slice(0, at) + hook + rest.slice(at);
  };
  const ownersRun = words.findIndex(({ text }) => text.startsWith('systemd.run='));
  if (ownersRun >= 0) return insertAfter(ownersRun - 1, RUN);
  const target = words.some(({ text }) => text.startsWith('systemd.unit=')) ? '' : USUAL_TARGET;
  return insertAfter(Infinity, WANTS + target + NO_POWER_OFF + RUN);
}

export function hookCommandLine(commandLine: string, processor: Processor = 'arm64'): string {
  const hooked = withHook(commandLine);
  const excess = (wordsOf(hooked).at(-1)?.end ?? 0) - MAX_LINE_LENGTH[processor];
  if (excess <= 0) return hooked;
  const message = 'cmdline.txt is so long that the kernel could cut off the words that run the installer.';
  throw invalidInput(message, `Shorten it by ${excess} characters.`);
}
