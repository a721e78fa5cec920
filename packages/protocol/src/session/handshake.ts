import { equalBytes } from '@noble/ciphers/utils.js';
import { firstValueFrom } from 'rxjs';
import { secureRandom, utf8, type Random } from '../primitives/bytes.ts';
import type { Channel } from '../channel/channel.ts';
import type { Opening } from '../channel/listener.ts';
import { sendOpening, type ChannelOptions } from '../channel/opener.ts';
import { NuskitError, protocolError } from '../primitives/errors.ts';
import type { Link } from '../link/link.ts';
import { quoted } from '../primitives/printable.ts';
import * as cpace from './cpace.ts';
import * as hello from './hello.ts';
import { secureChannel } from './secure-channel.ts';

const CHANNEL_ID = utf8('nuskit');

/** A normalised setup code, or the choice to do without one. */
export type Credential = { readonly code: string } | { readonly open: true };

export interface Session {
  readonly channel: Channel;
  readonly device: hello.DeviceIdentity;
}

function modeOf(credential: Credential): number {
  return 'code' in credential ? hello.Mode.code : hello.Mode.open;
}

function makeShare(
  credential: Credential,
  sid: Uint8Array,
  associatedData: Uint8Array,
  random: Random,
): { scalar: Uint8Array; share: cpace.Share } {
  const scalar = cpace.sampleScalar(random);
  const generator = cpace.deriveGenerator(utf8('code' in credential ? credential.code : ''), CHANNEL_ID, sid);
  return { scalar, share: { point: cpace.multiply(scalar, generator), associatedData } };
}

/** The client's half. It takes one round trip: the confirmation leaves with whatever is sent next. */
export async function openSession(
  link: Link,
  credential: Credential,
  options: ChannelOptions & { onBusy?: () => void } = {},
): Promise<Session> {
  const random = options.random ?? secureRandom;
  const sid = random(hello.SID_SIZE);
  const { scalar, share } = makeShare(credential, sid, hello.clientData(modeOf(credential)), random);

  const { channel, answer } = await sendOpening(link, hello.encodeClientHello(sid, share), options);
  if (!channel) throw hello.decodeRefusal(answer);

  const device = hello.decodeDeviceHello(answer);
  const point = device && cpace.decodePoint(device.share.point);
  if (!point || device.version !== hello.PROTOCOL_VERSION || device.mode !== modeOf(credential)) {
    await channel.close();
    throw protocolError('The answer to the handshake was malformed.');
  }
  const key = cpace.deriveSessionKey(sid, cpace.multiply(scalar, point), share, device.share);
  if (!equalBytes(device.confirmation, cpace.confirmationOf(sid, key, device.share))) {
    await channel.close();
    if ('open' in credential) throw protocolError('The handshake was altered on its way.');
    throw new NuskitError(
      'wrong-code',
      `That is not the setup code of ${quoted(device.identity.name)}.`,
      'Check the label, or run `sudo nuskit-agent code` on the device.',
    );
  }
  void channel.send(cpace.confirmationOf(sid, key, share));
  return { channel: secureChannel(channel, key, 'client'), device: device.identity };
}

/** A well-formed handshake that the device has yet to answer. */
export interface SessionRequest {
  throttle(retryAfterMs: number): void;
  /**
   * Answers, which lets the peer test one guess at the code. `secured` resolves to the encrypted channel once the peer
   * has proved that it knows the code, and to nothing if the channel ends first.
   */
  answer(): { channel: Channel; secured: Promise<Channel | undefined> };
}

/** The device's half. Refuses an opening that cannot lead to a session, at little cost, and then gives nothing. */
export function readSessionRequest(
  opening: Opening,
  { identity, credential, random }: { identity: hello.DeviceIdentity; credential: Credential; random: Random },
): SessionRequest | undefined {
  const refuse = (refusal: hello.Refusal, value?: number): undefined => {
    opening.refuse(hello.encodeRefusal(refusal, value));
  };
  const client = hello.decodeClientHello(opening.body);
  if (!client) return refuse('malformed');
  if (client.lowestVersion > hello.PROTOCOL_VERSION || client.highestVersion < hello.PROTOCOL_VERSION) {
    return refuse('unsupported-version', hello.PROTOCOL_VERSION);
  }
  if (client.mode !== modeOf(credential)) return refuse('code' in credential ? 'code-required' : 'device-is-open');
  const point = cpace.decodePoint(client.share.point);
  if (!point) return refuse('malformed');

  return {
    throttle: (retryAfterMs) => refuse('throttled', Math.ceil(retryAfterMs / 1000)),
    answer() {
      const { sid } = client;
      const { scalar, share } = makeShare(credential, sid, hello.deviceData(client.mode, identity), random);
      const key = cpace.deriveSessionKey(sid, cpace.multiply(scalar, point), client.share, share);
      const channel = opening.accept(hello.encodeDeviceHello(share, cpace.confirmationOf(sid, key, share)));
      const secured = firstValueFrom(channel.messages, { defaultValue: undefined }).then((confirmation) => {
        if (confirmation && equalBytes(confirmation, cpace.confirmationOf(sid, key, client.share))) {
          return secureChannel(channel, key, 'device');
        }
        channel.abort(protocolError('The peer did not prove that it knows the setup code.'));
        return undefined;
      });
      return { channel, secured };
    },
  };
}
