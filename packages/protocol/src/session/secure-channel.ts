import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { Observable, share } from 'rxjs';
import { utf8, viewOf } from '../primitives/bytes.ts';
import type { Channel } from '../channel/channel.ts';
import { protocolError } from '../primitives/errors.ts';

const TAG_SIZE = 16;

/** The cipher for each message of one direction in turn. The counter makes a replayed or dropped message fail. */
function cipherSequence(sessionKey: Uint8Array, sender: string): () => ReturnType<typeof chacha20poly1305> {
  const key = hkdf(sha512, sessionKey, undefined, utf8(`nuskit 1 ${sender}`), 32);
  let counter = 0n;
  return () => {
    const nonce = new Uint8Array(12);
    viewOf(nonce).setBigUint64(4, counter++);
    return chacha20poly1305(key, nonce);
  };
}

/** Encrypts a channel. A message that fails its tag ends it. Subscribe to `messages` once, and stay. */
export function secureChannel(channel: Channel, sessionKey: Uint8Array, role: 'client' | 'device'): Channel {
  const nextOutgoing = cipherSequence(sessionKey, role);
  const nextIncoming = cipherSequence(sessionKey, role === 'client' ? 'device' : 'client');
  const maxMessageSize = channel.maxMessageSize - TAG_SIZE;
  let isIntact = true;

  function decrypt(sealed: Uint8Array): Uint8Array | undefined {
    try {
      return nextIncoming().decrypt(sealed);
    } catch {
      isIntact = false;
      channel.abort(protocolError('A message arrived damaged or forged, so the session was ended.'));
      return undefined;
    }
  }

  return {
    messages: new Observable<Uint8Array>((subscriber) =>
      channel.messages.subscribe({
        next(sealed) {
          const message = isIntact && decrypt(sealed);
          if (message) subscriber.next(message);
        },
        complete: () => subscriber.complete(),
      }),
    ).pipe(share()),
    closed: channel.closed,
    get isOpen() {
      return channel.isOpen;
    },
    maxMessageSize,
    get stats() {
      return channel.stats;
    },
    send(message) {
      // Before a nonce is used up, or the peer could not open the next message.
      if (message.length > maxMessageSize) throw new RangeError(`A message holds at most ${maxMessageSize} bytes.`);
      return channel.send(nextOutgoing().encrypt(message));
    },
    whenQueueBelow: (bytes) => channel.whenQueueBelow(bytes),
    whenSent: () => channel.whenSent(),
    whenRunningLow: () => channel.whenRunningLow(),
    messageSizeFor: (packets) => channel.messageSizeFor(packets) - TAG_SIZE,
    close: () => channel.close(),
    abort: (fault) => channel.abort(fault),
  };
}
