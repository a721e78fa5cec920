// The commands that do one thing to a device, outside a provisioning transaction.
import { basename } from 'node:path';
import { parseSsidHex, type Invocation } from '@nuskit/command';
import {
  encodeCbor,
  invalidInput,
  NuskitError,
  quotedSsid,
  refuseProblems,
  ssidProblems,
  utf8,
} from '@nuskit/protocol';
import { openFileSource } from '../../input/file-source.ts';
import { withDevice, type DeviceOptions } from '../device-session.ts';
import { readStandardInput } from '../standard-input.ts';

/** Hashing comes before the device can refuse, so a file that no Bluetooth link could carry is refused here. */
const MAX_PUSH_BYTES = 1024 ** 3;

export function identify(invocation: Invocation<DeviceOptions>): Promise<void> {
  return withDevice(invocation, async ({ device }) => {
    await device.identify(invocation);
    return { value: {}, lines: [`${device.name} has given its sign.`] };
  });
}

export function forget(invocation: Invocation<DeviceOptions & { ssidHex?: string }>): Promise<void> {
  const [, name] = invocation.args;
  const { ssidHex } = invocation.options;
  if ((name === undefined) === (ssidHex === undefined))
    throw invalidInput('Name one network.', 'Give SSID or --ssid-hex.');
  const ssid = ssidHex === undefined ? utf8(name ?? '') : parseSsidHex(ssidHex);
  refuseProblems(ssidProblems(ssid));
  return withDevice(invocation, async ({ device }) => {
    const removed = await device.forget(ssid, invocation);
    const line = `${device.name} ${removed > 0 ? 'has forgotten' : 'had no saved network named'} ${quotedSsid(ssid)}.`;
    return { value: { removed }, lines: [line] };
  });
}

export async function push(invocation: Invocation<DeviceOptions>): Promise<void> {
  const [, path = '', name = basename(path)] = invocation.args;
  const source = await openFileSource(path);
  try {
    if (source.size > MAX_PUSH_BYTES)
      throw invalidInput('The file is over 1 GiB.', 'Copy it over the network instead.');
    await withDevice(invocation, async ({ device }) => {
      const value = await device.push(name, source, invocation);
      return { value, lines: [`${value.size} bytes are in ${value.path} on ${device.name}.`] };
    });
  } finally {
    await source.close();
  }
}

export async function call(invocation: Invocation<DeviceOptions>): Promise<void> {
  const [named, method = '', json] = invocation.args;
  if (named === '-' && json === '-') throw invalidInput('Only one of DEVICE and JSON can be -.', 'Give the other.');
  const input =
    json === undefined ? undefined : parseInput(json === '-' ? await readStandardInput(invocation.signal) : json);
  await withDevice(invocation, async ({ device }) => {
    const result = await device.call(method, input, invocation);
    const printed = JSON.stringify(result, bytesAsBase64, 2);
    return { value: { result: JSON.parse(printed) as unknown }, lines: printed.split('\n') };
  });
}

function bytesAsBase64(_key: string, value: unknown): unknown {
  return value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value;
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
