// One transfer over the radio model, by nuskit or by Matter's BTP. Each gives `{ packets, ms }`; `ms` is Infinity on failure.
import { Logger, LogLevel } from '@matter/general';
import { BtpCodec, BtpSessionHandler } from '@matter/protocol';
import { memoryInbox } from '../../test/support/memory-inbox.ts';
import { VirtualClock } from '../../test/support/virtual-clock.ts';
import { createWorld } from '../../test/support/world.ts';
import { createRadioLinks } from './radio-model.ts';

/** The most that BTP allows, and so the kindest to it. */
export const BTP_WINDOW = 255;
/** BTP's length field has 16 bits. */
const BTP_MESSAGE_BYTES = 51_200;

Logger.level = LogLevel.FATAL;

/** Counts the packets of the whole session, and times the push from its first packet until the device has the file. */
export async function pushByNuskit(bytes, conditions) {
  const clock = new VirtualClock();
  const inbox = memoryInbox();
  let arrivedAt;
  const files = { ...inbox, finish: () => inbox.finish().finally(() => (arrivedAt = clock.now())) };
  const world = await createWorld({ files, clock, seed: conditions.seed });
  const { client, device } = createRadioLinks({ ...conditions, clock });
  world.agent.gate.accept(device);
  const push = async (connected) => {
    const start = clock.now();
    await connected.push('file.bin', new Uint8Array(bytes));
    return arrivedAt - start;
  };
  const ms = await world.session(push, { dial: async () => client });
  return { packets: client.sent, ms };
}

/** Counts and times the bare bytes alone, to their arrival: no handshake, no encryption and no reply. */
export async function sendByBtp(bytes, conditions) {
  const clock = new VirtualClock();
  const { client, device } = createRadioLinks({ ...conditions, clock });
  const size = client.maxPacketSize;
  let finish;
  const arrival = new Promise((resolve) => (finish = resolve));
  const onClose = async () => finish(Infinity);
  let received = 0;
  const onMessage = async (message) => (received += message.byteLength) === bytes && finish(clock.now());

  let answer;
  const request = BtpCodec.encodeBtpHandshakeRequest({ versions: [4], attMtu: size, clientWindowSize: BTP_WINDOW });
  const fromDevice = async (packet) => (answer ? device.send(packet) : (answer = packet));
  const far = await BtpSessionHandler.createFromHandshakeRequest(size, request, fromDevice, onClose, onMessage);
  const near = await BtpSessionHandler.createAsCentral(
    answer,
    async (packet) => client.send(packet),
    onClose,
    onMessage,
    size,
  );
  for (const [link, handler] of [
    [device, far],
    [client, near],
  ]) {
    let handled = Promise.resolve();
    link.packets.subscribe((packet) => (handled = handled.then(() => handler.handleIncomingBleData(packet))));
  }

  for (let sent = 0; sent < bytes; sent += BTP_MESSAGE_BYTES) {
    await near.sendMatterMessage(new Uint8Array(Math.min(BTP_MESSAGE_BYTES, bytes - sent)));
  }
  // BTP never sends a packet again, so a lost last one leaves nothing to wait for.
  const ms = await clock.run(arrival).catch(() => Infinity);
  const packets = client.sent;
  await Promise.all([near.close(), far.close()]);
  return { packets, ms };
}
