import { afterEach, describe, expect, it } from 'vitest';
import { MAX_PACKET_SIZE, MIN_PACKET_SIZE } from '@nuskit/protocol';

/**
 * The suite that every link passes. `open` gives `{ near, far, dispose? }`: `near` is the link under test, and `far`
 * is its peer, or a promise of it where the peer only appears with the first packet. The wire must be a clean one.
 */
export function describeLinkContract(name, open, { skip = false, peerSeesClose = true } = {}) {
  describe.skipIf(skip)(`link contract: ${name}`, () => {
    let cleanUp;
    afterEach(() => cleanUp?.());

    async function connect() {
      const { near, far: appearing, dispose } = await open();
      near.send(Uint8Array.of(0xff));
      const far = await appearing;
      cleanUp = async () => {
        await Promise.all([near.close(), far.close()]);
        await dispose?.();
      };
      return { near, far };
    }

    /** Leaves out the packet that `connect` sent. */
    function record(link) {
      const heard = [];
      link.packets.subscribe((packet) => packet[0] !== 0xff && heard.push(packet));
      return () => heard.map((packet) => [...packet]).sort((a, b) => a[0] - b[0]);
    }

    it('names its peer and states a usable limit', async () => {
      for (const link of Object.values(await connect())) {
        expect(link.peer).toMatch(/\S/);
        expect(link.maxPacketSize).toBeGreaterThanOrEqual(MIN_PACKET_SIZE);
        expect(link.maxPacketSize).toBeLessThanOrEqual(MAX_PACKET_SIZE);
      }
    });

    it('carries a burst of whole packets each way, up to the limit', async () => {
      const { near, far } = await connect();
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        const heard = record(to);
        const sizes = [1, 2, from.maxPacketSize, 7, from.maxPacketSize - 1, ...Array(20).fill(from.maxPacketSize)];
        const packets = sizes.map((size, index) => Array.from({ length: size }, (_, at) => (index + at * 7) % 256));
        for (const packet of packets) from.send(Uint8Array.from(packet));
        expect(heard()).toEqual([]);
        await expect.poll(heard).toEqual(packets);
      }
    });

    it('refuses a packet over the limit', async () => {
      const { near } = await connect();
      expect(() => near.send(new Uint8Array(near.maxPacketSize + 1))).toThrow(RangeError);
    });

    it('closes once, without a fault, and then ignores what it is given', async () => {
      const { near } = await connect();
      let completions = 0;
      near.packets.subscribe({ complete: () => completions++ });
      await Promise.all([near.close(), near.close()]);
      await near.close();
      expect(await near.closed).toBeUndefined();
      expect(completions).toBe(1);
      expect(() => near.send(Uint8Array.of(1))).not.toThrow();
    });

    it.runIf(peerSeesClose)('closes when the peer does', async () => {
      const { near, far } = await connect();
      let completed = false;
      near.packets.subscribe({ complete: () => (completed = true) });
      await far.close();
      await near.closed;
      expect(completed).toBe(true);
    });
  });
}
