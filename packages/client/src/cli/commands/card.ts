import type { Action } from '@nuskit/command';
import { terminalQr } from '@nuskit/command/terminal-qr';
import { checkPage, formatLabelLink, formatSetupCode, type Label } from '@nuskit/protocol';
import type { LabelChoice } from '../../card/card-label.ts';
import { prepareCard } from '../../card/prepare-card.ts';
import { Steps } from '../terminal/steps.ts';
import { Warnings } from '../terminal/warnings.ts';

interface CardFlags extends LabelChoice {
  node?: string;
  page?: string;
}

const IF_SILENT = 'If the device does not appear, read nuskit-first-boot.txt on the card.';

function nextSteps(label: Label | undefined): string[] {
  if (!label) {
    return [
      'Copy the card before it boots. At its first boot, each copy writes its own name and code to nuskit-code.txt.',
      IF_SILENT,
    ];
  }
  const device = /^\w[\w.-]*$/.test(label.name) ? label.name : 'NAME';
  return [
    `Name:        ${label.name}`,
    `Setup code:  ${formatSetupCode(label.code)}`,
    '1. Write the code down: the first boot takes it off the card.',
    '2. Eject the card, start the Pi with it, and give it a few minutes.',
    `3. Run: nuskit provision ${device} --hostname HOSTNAME --user USER --ssh-key ~/.ssh/id_ed25519.pub`,
    IF_SILENT,
  ];
}

export function cardCommand(payload: URL): Action<CardFlags> {
  return async ({ args: [given = ''], options, output, signal }) => {
    // On Windows, a bare `E:` is the drive's current folder.
    const folder = process.platform === 'win32' ? given.replace(/^[a-z]:$/i, '$&\\') : given;
    const page = options.page === undefined ? undefined : checkPage(options.page);
    const [steps, warnings] = [new Steps(output), new Warnings(output)];
    const card = await prepareCard(folder, { ...options, payload, signal, onProgress: steps.show }).catch(
      (error: unknown) => {
        steps.end(false);
        throw error;
      },
    );
    steps.end();
    card.warnings.forEach(warnings.add);

    const { label, processor, changed } = card;
    const link = label ? formatLabelLink(label, page) : null;
    if (link !== null && process.stdout.isTTY && !output.json) process.stdout.write(terminalQr(link));
    const identity = { name: label?.name ?? null, code: label ? formatSetupCode(label.code) : null, link };
    output.result({ ...identity, processor, changed, warnings: warnings.all }, [
      changed ? 'The card is ready.' : 'The card was ready already, and is unchanged.',
      ...nextSteps(label),
    ]);
  };
}
