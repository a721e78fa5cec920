import { asJson, type Invocation } from '@nuskit/command';
import { encodeCbor, invalidInput, NuskitError } from '@nuskit/protocol';
import { withDevice, type DeviceOptions } from '../device-session.ts';
import { readStandardInput } from '../standard-input.ts';

export async function call(invocation: Invocation<DeviceOptions>): Promise<void> {
  const [named, method = '', json] = invocation.args;
  if (named === '-' && json === '-') throw invalidInput('Only one of DEVICE and JSON can be -.', 'Give the other.');
  const input =
    json === undefined ? undefined : parseInput(json === '-' ? await readStandardInput(invocation.signal) : json);
  await withDevice(invocation, async ({ device, signal }) => {
    const result = asJson(await device.call(method, input, { signal }));
    return { value: { result }, lines: JSON.stringify(result, undefined, 2).split('\n') };
  });
}

function parseInput(json: string): unknown {
  try {
    const input: unknown = JSON.parse(json, (_key, value: unknown) => {
      if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
      throw invalidInput('The input has a number too large to carry exactly.', 'Put it in quotes.');
    });
    encodeCbor({ params: { input } });
    return input;
  } catch (error) {
    if (error instanceof NuskitError) throw error;
    // The parser's own message quotes the text, which may hold a token.
    throw invalidInput('The input is not JSON.', `Write it like '{"token": "…"}', or pass - and pipe it in.`);
  }
}
