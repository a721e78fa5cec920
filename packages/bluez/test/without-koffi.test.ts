import { describe, expect, it, vi } from 'vitest';
import { serveNus, serveSpp } from '@nuskit/bluez';
import { noDbusDaemon, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';

vi.mock('koffi', () => {
  throw new Error('not installed');
});

describe.skipIf(noDbusDaemon)('without koffi', () => {
  const world = useFakeBluez();

  it('SPP says what is missing, and Bluetooth LE still works', async () => {
    const adapter = await world.open();
    await expect(serveSpp(adapter)).rejects.toMatchObject({
      code: 'missing-dependency',
      message: expect.stringContaining('koffi'),
    });
    await serveNus(adapter);
    expect(world.bluez.adapters[0].applications).toHaveLength(1);
  });
});
