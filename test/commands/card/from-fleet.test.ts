// `nuskit card --from` takes a name and a code from a fleet file, and judges nothing else in it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { chooseLabel } from '../../../packages/client/src/card/card-label.ts';
import { scratch } from '../../support/commands.ts';
import { failureOf } from '../../support/world.ts';

const [CODE, OTHER] = ['K7QM-2XWD', 'R4TB-9HZC'];
const MAC = 'DC:A6:32:01:02:03';

async function labelFrom(lines, name?) {
  const from = join(scratch(), 'fleet.csv');
  writeFileSync(from, lines.join('\n'));
  return (await chooseLabel(scratch(), { from, name })).label;
}

describe('a label from a fleet file', () => {
  it.each([
    ['a password whose network is in a profile', 'password', 'correct horse'],
    ['an address whose network is in a profile', 'address', '10.0.0.7/24'],
    ['a MAC address', 'MAC', MAC],
    ['a certificate that is on another computer', 'ca cert', 'missing.pem'],
    ['a misspelt heading', 'pasword', 'correct horse'],
    ['a setting that stands twice', 'ssid,ssid', 'Barn,Shed'],
  ])('is taken beside %s', async (_, heading, cell) => {
    const lines = [`device,code,${heading}`, `pole-7,${CODE},${cell}`];
    expect(await labelFrom(lines)).toEqual({ name: 'pole-7', code: 'K7QM2XWD' });
    expect(await labelFrom([...lines, `pole-8,${OTHER}`], 'pole-7')).toEqual({ name: 'pole-7', code: 'K7QM2XWD' });
  });

  it('is taken though other rows are unfinished or damaged', async () => {
    const lines = ['device,code', 'pole-6,', `pole-7,${CODE}`, 'pole-8,1.2E+07', 'nuskit:#name=pole-9,'];
    expect((await labelFrom(lines, 'pole-7')).code).toBe('K7QM2XWD');
  });

  it('keeps a name that is twelve hex digits', async () => {
    expect((await labelFrom(['device,code', `DCA632010203,${CODE}`])).name).toBe('DCA632010203');
  });

  it.each([
    ['only a MAC address', ['MAC,code', `${MAC},${CODE}`], undefined, /Row 2 .* has no device name/],
    ['an address for a name', ['device,code', `${MAC},${CODE}`], MAC, /has no device "DC/],
    ['swapped cells', ['device,code', `${CODE},pole-7`], undefined, /has no device name/],
    ['no code', ['device,code,ssid', 'pole-7,,Barn'], 'pole-7', /no code for "pole-7"/],
    ['a damaged code', ['device,code', 'pole-7,1.2E+07'], 'pole-7', /Row 2, column code/],
    ['two codes', ['device,code', `nuskit:#name=pole-7&code=${CODE},${OTHER}`], 'pole-7', /not the code in the label/],
    ['two columns of codes', ['device,code,code', `pole-7,${CODE},${OTHER}`], 'pole-7', /both mean code/],
    ['two rows', ['device,code', `pole-7,${CODE}`, `pole-7,${OTHER}`], 'pole-7', /Duplicate: row 2/],
    ['shifted cells', ['device,password,code', `pole-7,two,${OTHER},${CODE}`], 'pole-7', /has no heading/],
  ])('is refused with %s, and no code is shown', async (_, lines, name, expected) => {
    const { code, message, hint } = await failureOf(labelFrom(lines, name));
    expect([code, message]).toEqual(['invalid-input', expect.stringMatching(expected)]);
    expect(message + hint).not.toMatch(/K7QM|R4TB/);
  });
});
