import { isDBusError } from '@nuskit/dbus';
import { invalidInput, recordArgument, signalOf, warnOfUnknownKeys } from '@nuskit/protocol';
import { sessionOf, type AbortOptions, type Adapter } from '../adapter/adapter.ts';
import { ignore } from '../adapter/faults.ts';
import { Agent, PROMPTS, type PairingCallbacks } from './agent.ts';

/** Answers other devices that ask to pair. */
export interface PairingAgent {
  /** Stops answering. Never rejects, and may be called again. */
  close(): Promise<void>;
}

/** Becomes the machine's pairing agent, which also makes it pairable. It refuses whatever no callback accepts. */
export async function acceptPairing(
  adapter: Adapter,
  callbacks: PairingCallbacks,
  options: AbortOptions = {},
): Promise<PairingAgent> {
  const signal = signalOf('acceptPairing', options);
  // Used as it is, so that a program can swap a callback later.
  recordArgument(callbacks, 'The second argument of acceptPairing');
  warnOfUnknownKeys('acceptPairing', callbacks, [...Object.keys(PROMPTS), 'allowPairing', 'authoriseService']);
  const session = sessionOf(adapter);
  const accepted = new Set<string>();
  // With "NoInputNoOutput" the kernel would accept every pairing without asking.
  const agent = new Agent(session, session.bus, {
    callbacks,
    leastCapability: 'DisplayYesNo',
    onAccepted: (path) => accepted.add(path),
  });
  // It still does so when neither side asks for protection, so a bond that no callback saw is undone.
  const watching = session.peers.events.subscribe(({ kind, path, changed }) => {
    if (kind === 'removed') accepted.delete(path);
    const isNewBond = (changed.Bonded ?? (session.peers.get(path)?.Bonded === undefined && changed.Paired)) === true;
    if (isNewBond && session.peers.isCaller(path) && !accepted.has(path)) {
      session.adapter.call('RemoveDevice', 'o', [path]).catch(ignore);
    }
  });
  const close = session.own(() => {
    watching.unsubscribe();
    return agent.unregister();
  });
  await session.acquire('register the pairing agent', signal, close, (signal) =>
    agent.register({ asDefault: true, signal }).catch((error: unknown) => {
      if (!isDBusError(error, 'AlreadyExists')) throw error;
      throw invalidInput('This adapter already accepts pairing.', 'Close the first agent.');
    }),
  );
  return { close };
}
