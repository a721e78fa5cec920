import type { ChannelStats } from './channel.ts';

/** One line for `--verbose` and for a bug report. */
export function describeStats(stats: ChannelStats): string {
  const parts = [
    `round trip ${Math.round(stats.roundTripMs)} ms`,
    `packets sent ${stats.packetsSent} (${stats.packetsResent} again)`,
    `received ${stats.packetsReceived} (${stats.duplicatesReceived} again)`,
    `window ${stats.window}`,
  ];
  if (stats.pace !== undefined) parts.push(`slowed to ${Math.round(stats.pace)} packets a second by a full queue`);
  return parts.join(', ');
}
