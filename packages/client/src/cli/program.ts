import { createProgram, type Command } from '@nuskit/command/program';
import type { OpenRehearsal } from '../fleet/types.ts';
import { declareAdapters } from './commands/adapters.declaration.ts';
import { declareCall } from './commands/call.declaration.ts';
import { declareCard } from './commands/card.declaration.ts';
import { declareDiagnose } from './commands/diagnose.declaration.ts';
import { declareDoctor } from './commands/doctor.declaration.ts';
import { declareFleet } from './commands/fleet.declaration.ts';
import { declareForget } from './commands/forget.declaration.ts';
import { declareGatt } from './commands/gatt/gatt.declaration.ts';
import { declareIdentify } from './commands/identify.declaration.ts';
import { declareLabel } from './commands/label.declaration.ts';
import { declareLogs } from './commands/logs.declaration.ts';
import { declareNetworks } from './commands/networks.declaration.ts';
import { declareOutcome } from './commands/outcome.declaration.ts';
import { declareProvision } from './commands/provision/provision.declaration.ts';
import { declarePull } from './commands/pull.declaration.ts';
import { declarePush } from './commands/push.declaration.ts';
import { declareReboot } from './commands/reboot.declaration.ts';
import { declareScan } from './commands/scan/scan.declaration.ts';
import { declareSsh } from './commands/ssh.declaration.ts';
import { declareStatus } from './commands/status.declaration.ts';
import { declareTerm } from './commands/term.declaration.ts';
import { declareTunnel } from './commands/tunnel.declaration.ts';
import { declareWeb } from './commands/web.declaration.ts';

export type { OpenRehearsal };

/** The `nuskit` command, but for `demo`. That and a rehearsal need the agent too. `dist` is the folder of the build. */
export function clientProgram(dist: URL, openRehearsal: OpenRehearsal): Command {
  const program = createProgram('nuskit', 'Set up headless Linux devices over Bluetooth.');
  declareProvision(program);
  declareNetworks(program);
  declareStatus(program);
  declareDiagnose(program);
  declareOutcome(program);
  declareForget(program);
  declareIdentify(program);
  declarePush(program);
  declareCall(program);
  declareLogs(program);
  declarePull(program);
  declareReboot(program);
  declareSsh(program);
  declareTunnel(program);
  declareFleet(program, openRehearsal);
  declareLabel(program);
  declareScan(program);
  declareTerm(program);
  declareGatt(program);
  declareAdapters(program);
  declareDoctor(program);
  declareCard(program, new URL('card/', dist));
  declareWeb(program, new URL('web/', dist));
  return program;
}
