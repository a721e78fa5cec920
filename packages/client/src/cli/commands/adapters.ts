import { listAdapters, type AdapterInfo } from '@nuskit/bluez';
import { table, type Invocation } from '@nuskit/command';
import { requireBluez } from '../../transports/platform.ts';
import { nameCell } from '../terminal/describe.ts';

function stateOf({ powered, blocked, discoverable, pairable }: AdapterInfo): string {
  if (!powered) return blocked ? `blocked (${blocked})` : 'off';
  return ['on', discoverable && 'discoverable', pairable && 'pairable'].filter(Boolean).join(', ');
}

export async function adapters({ output, signal }: Invocation): Promise<void> {
  requireBluez('`nuskit adapters`');
  const found = await listAdapters({ signal });
  const rows = found.map((adapter) => [adapter.id, adapter.address, nameCell(adapter.alias), stateOf(adapter)]);
  output.result(
    { adapters: found.map((adapter) => ({ ...adapter, blocked: adapter.blocked ?? null })) },
    found.length > 0
      ? table([['ADAPTER', 'ADDRESS', 'ALIAS', 'STATE'], ...rows])
      : ['This computer has no Bluetooth adapter. `nuskit doctor` may say why.'],
  );
}
