import { NuskitError } from '@nuskit/protocol';

/** For mocking classic/direct.ts. It keeps a developer's real radio out of the tests: the client works as in a container. */
export function without(direct) {
  return { ...direct, connectDirectly: () => Promise.reject(new NuskitError('bluetooth-not-permitted', '', '')) };
}
