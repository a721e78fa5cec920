// What cmdline.txt tells the kernel, and which of its words would keep the agent from being installed.
import { invalidInput, printable } from '@nuskit/protocol';

export interface Word {
  /** Without its quotes. */
  readonly text: string;
  /** Where it ends in the file. */
  readonly end: number;
}

/** The words of the first line, since the firmware reads no other. Double quotes keep spaces inside a word. */
export function wordsOf(commandLine: string): Word[] {
  const [line = ''] = /^.*/.exec(commandLine) ?? [];
  return [...line.matchAll(/(?:"[^"]*"|[^ \t"])+/g)].map(({ 0: word, index }) => ({
    text: word.replace(/^\xef\xbb\xbf|"/g, ''),
    end: index + word.length,
  }));
}

/** The kernel takes no option from after a `--`. */
export function kernelWordsOf(commandLine: string): Word[] {
  const words = wordsOf(commandLine);
  const dashes = words.findIndex(({ text }) => text === '--');
  return dashes < 0 ? words : words.slice(0, dashes);
}

function checkText(commandLine: string): void {
  const hint = 'Save it as plain text, all on one line, or flash the card again.';
  if (!kernelWordsOf(commandLine).some(({ text }) => /^root=./.test(text))) {
    throw invalidInput('The first line of cmdline.txt has no root=, so the card would not boot.', hint);
  }
  if (/[^\t\n\r -~\x80-\xff]/.test(commandLine)) {
    throw invalidInput('cmdline.txt has NUL bytes or other control characters, which can cut the line short.', hint);
  }
  if (!/^[^"\r\n]*("[^"\r\n]*"[^"\r\n]*)*([\r\n]|$)/.test(commandLine)) {
    const message = 'cmdline.txt has a double quote that is never closed, so the installer would never run.';
    throw invalidInput(message, 'Close the quote, or remove it.');
  }
}

/** Refuses a command line with which the installer would not run, or the agent would not last. */
export function checkCommandLine(commandLine: string): void {
  checkText(commandLine);
  // Of an option that stands twice, the last one counts.
  const words = [...new Map(wordsOf(commandLine).map(({ text }) => [text.split('=')[0], text])).values()];
  const overlay = words.find((word) =>
    /^(overlayroot=(?!(disabled)?$)|boot=overlay$|init=.*overlay|systemd\.volatile(?!=(no|0|false|off)$))/i.test(word),
  );
  if (overlay !== undefined) {
    throw invalidInput(
      `cmdline.txt has ${printable(overlay)}, which keeps changes off the card, so the agent would be lost at the next start.`,
      `Remove ${printable(overlay)} from cmdline.txt, and run this again. You can put it back once the device is provisioned.`,
    );
  }
  const rescue = words.find((word) =>
    /^(init=.*\/((ba|da|a|z)?sh|busybox)|(systemd\.unit=)?(rescue|emergency)(\.target)?|single|[1sS]|-[bs])$/.test(
      word,
    ),
  );
  if (rescue !== undefined) {
    const message = `cmdline.txt has ${printable(rescue)}, which boots to a rescue shell, so the agent would never start.`;
    throw invalidInput(message, 'Remove that word from cmdline.txt, and run this again.');
  }
}
