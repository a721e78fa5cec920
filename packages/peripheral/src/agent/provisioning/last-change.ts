import type { Failure } from '@nuskit/protocol';
import type { Ledger } from './ledger.ts';

const JOIN_FAILURES = new Map([
  ['wrong-password', 'the network refused the password'],
  ['password-required', 'the network needs a password'],
  ['network-not-found', 'the network was not in range'],
  ['security-mismatch', 'the network has another kind of security'],
  ['association-failed', 'the network did not let the device in'],
  ['identity-rejected', 'the network refused the credentials'],
  ['certificate-rejected', "the device did not trust the network's certificate"],
  ['no-address', 'the network gave the device no address'],
  ['gateway-unreachable', 'the gateway did not answer'],
]);

/** How the latest change failed. `isJoin` says that it failed to join a network. */
export type FailedChange = Pick<Failure, 'code' | 'message'> & { readonly isJoin: boolean };

/** Worded from the code alone: the error's own words can repeat what was typed, and another client may be asking. */
export function lastFailedChange({ requests }: Ledger): FailedChange | undefined {
  const outcome = requests.at(-1)?.outcome;
  if (!outcome || !('error' in outcome)) return undefined;
  const { code } = outcome.error;
  const why = JOIN_FAILURES.get(code);
  const message = why ? `The last change failed: ${why}.` : `The last change failed with ${code}.`;
  return { code, message, isJoin: why !== undefined };
}
