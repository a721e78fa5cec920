import { table, type Invocation } from '@nuskit/command';
import { OUT_OF_RANGE_HINT, scan as scanFor } from '../../transports/discovery.ts';
import { nameCell, signalCell } from '../terminal/describe.ts';

export async function scan({
  options,
  output,
  signal,
}: Invocation<{ adapter?: string; duration: number }>): Promise<void> {
  const devices = await scanFor({ adapter: options.adapter, durationMs: options.duration * 1000, signal });
  const rows = devices.map(({ name, address, signal: dbm }) => [
    nameCell(name ?? '(no name)'),
    address,
    signalCell(dbm),
  ]);
  const lines = table([['NAME', 'ADDRESS', 'SIGNAL'], ...rows]);
  output.result({ devices }, devices.length > 0 ? lines : ['No device is in range.', OUT_OF_RANGE_HINT]);
}
