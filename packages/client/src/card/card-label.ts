// Decides the name and the setup code of a card.
import { readdir } from 'node:fs/promises';
import { mergeLabels, readLabelFile, readLabelFiles, type LabelFile } from '@nuskit/command';
import { checkNewSetupCode, invalidInput, quoted, secureRandom, toHex, type Label } from '@nuskit/protocol';
import { bootFile } from '../labels/files.ts';
import { makeLabels } from '../labels/labels.ts';

export interface LabelChoice {
  readonly name?: string;
  /** A nuskit.txt, or a fleet file in which `name` picks the row. */
  readonly from?: string;
  /** Leaves both to the first boot. */
  readonly master?: boolean;
}

async function wantedLabel({ name, from }: LabelChoice): Promise<LabelFile> {
  const named = name === undefined ? {} : { name };
  if (from === undefined) return named;
  if (/\.(txt|rtf)$/i.test(from)) return mergeLabels(await readLabelFile(from), named);
  const label = await (await import('../fleet/file/read-label.ts')).readLabelInFleet(from, name);
  return { ...label, code: checkNewSetupCode(label.code) };
}

/** What the card has already is never replaced, since a label with it may be stuck on the device. */
export async function chooseLabel(folder: string, choice: LabelChoice): Promise<{ label?: Label; file?: string }> {
  const [present, wanted] = [await readLabelFiles(folder, await readdir(folder)), await wantedLabel(choice)];
  const clashes = (['name', 'code', 'espressifCode'] as const).some(
    (key) => present[key] !== undefined && (choice.master || (wanted[key] ?? present[key]) !== present[key]),
  );
  if (clashes) {
    const whose = present.name === undefined ? '' : `, for ${quoted(present.name)}`;
    const fault = choice.master ? 'which every copy would share' : 'and it differs from what you gave';
    const hint = 'Check that it is the right card. To start afresh, delete nuskit.txt from it.';
    throw invalidInput(`This card already has a nuskit.txt${whose}, ${fault}.`, hint);
  }
  if (choice.master) return {};

  const { name = `nuskit-${toHex(secureRandom(3))}`, code, espressifCode } = { ...present, ...wanted };
  const label = { name, code: code ?? '' };
  for (const fresh of makeLabels([name])) label.code ||= fresh.code;
  if (present.name !== undefined && present.code !== undefined && present.espressifCode === espressifCode) {
    return { label };
  }
  return { label, file: bootFile({ ...label, espressifCode }) };
}
