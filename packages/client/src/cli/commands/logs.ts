import { once } from 'node:events';
import type { Invocation } from '@nuskit/command';
import { throwIfAborted, withAnySignal } from '@nuskit/protocol';
import { checkLogQuery } from '@nuskit/protocol/streams';
import { readLogs, type LogsOptions } from '../../rescue/logs.ts';
import { withStreamingDevice, type DeviceOptions } from '../device-session.ts';

export async function logs(invocation: Invocation<DeviceOptions & LogsOptions>): Promise<void> {
  const { options, output, signal: interrupted } = invocation;
  const query = checkLogQuery(options);
  await withStreamingDevice(invocation, async (device) => {
    const held: string[] = [];
    let count = 0;
    await withAnySignal([interrupted], async (signal, stop) => {
      process.stdout.once('error', () => stop());
      try {
        for await (const line of readLogs(device, { ...query, signal })) {
          count++;
          if (output.json) held.push(line);
          else output.result({}, [line.replaceAll('\t', '    ')]);
          if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain', { signal });
        }
      } catch (error) {
        // Ctrl-C is how --follow ends, and a reader that has left, such as `head`, is no failure.
        if (!signal.aborted) throw error;
        if (!query.follow) throwIfAborted(interrupted);
      }
    });
    const { id, name, authenticated } = device;
    output.result({ lines: held, device: { id, name, authenticated } }, []);
    if (count > 0 || query.follow) return;
    output.note(query.unit === undefined ? 'The log has no lines.' : `The log has no lines of the unit ${query.unit}.`);
  });
}
