// Reads the options of `startAgent` that a program gives in another form than the configuration file does.
import { hasMethods, invalidInput, isOn, isRecord, kindOf, PERMISSIONS, quoted, sortKeys } from '@nuskit/protocol';
import { defineMethod, type CustomMethod, type MethodDefinition } from '../agent/methods/custom-methods.ts';

const BACKEND_METHODS = 'radio status scan join save settle revert saved forget forgetManaged close'.split(' ');

/** A key that forbids nothing is refused, since the program relies on a guard that would not be there. */
export function readPermissions(given: unknown): unknown {
  if (!isRecord(given)) return undefined;
  const { values, unknown } = sortKeys(given, PERMISSIONS);
  const unmet = unknown.find((key) => !isOn(given[key]));
  if (unmet !== undefined) {
    throw invalidInput(`\`allow\` cannot forbid ${quoted(unmet)}.`, `It can forbid: ${PERMISSIONS.join(', ')}.`);
  }
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, isOn(value)]));
}

function method([name, given]: [string, unknown]): [string, CustomMethod] {
  if (hasMethods(given, 'run')) return [name, given as CustomMethod];
  if (typeof given === 'function' || hasMethods(given, 'handler')) {
    return [name, defineMethod(given as MethodDefinition<unknown>)];
  }
  throw invalidInput(`The method ${quoted(name)} is ${kindOf(given)}.`, 'Make it with defineMethod({ handler }).');
}

export function readMethods(given: unknown): unknown {
  if (!isRecord(given)) return undefined;
  const entries = given instanceof Map ? [...(given as Map<string, unknown>)] : Object.entries(given);
  return Object.fromEntries(entries.map(method));
}

export function readBackend(given: unknown): unknown {
  if (!isRecord(given)) return undefined;
  const missing = BACKEND_METHODS.filter((name) => !hasMethods(given, name));
  if (typeof given.name !== 'string') missing.push('name');
  if (!hasMethods(given.online, 'subscribe')) missing.push('online');
  if (missing.length === 0) return given;
  throw invalidInput(`The backend in \`network\` lacks: ${missing.join(', ')}.`, 'Check it against NetworkBackend.');
}

export function readLinks(given: unknown): unknown {
  if (hasMethods(given, 'send', 'close')) return [given];
  const isSource = typeof given === 'object' && given && (Symbol.iterator in given || Symbol.asyncIterator in given);
  return isSource || hasMethods(given, 'subscribe') ? given : undefined;
}
