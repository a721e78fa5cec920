import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectBus } from '@nuskit/dbus';
import { callDaemon } from './bus-daemon.ts';

/** For `describe.skipIf(noDbusDaemon)`. */
export const noDbusDaemon = spawnSync('dbus-daemon', ['--version']).status !== 0;
if (noDbusDaemon) console.warn('dbus-daemon is not installed, so the tests that need a bus are skipped.');

/**
 * Starts a bus of its own. Give `address` to `connectBus`, or put it in DBUS_SYSTEM_BUS_ADDRESS.
 * `policy` adds rules, such as `<deny send_destination="org.bluez"/>`.
 */
export async function startPrivateBus({ policy = '' } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-bus-'));
  const address = `unix:path=${folder}/socket`;
  writeFileSync(
    `${folder}/bus.conf`,
    `<busconfig><listen>${address}</listen><auth>EXTERNAL</auth><policy context="default">
       <allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>${policy}
     </policy></busconfig>`,
  );
  const daemon = spawn('dbus-daemon', [`--config-file=${folder}/bus.conf`, '--nofork', '--print-address'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const kill = () => daemon.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(daemon, 'close');
  await Promise.race([once(daemon.stdout, 'data'), exited]);
  if (daemon.exitCode !== null) throw new Error('dbus-daemon did not start.');

  const connections = [];
  return {
    address,
    /** A connection that `stop` closes. With `name`, it owns that name. */
    async connect(name?, options?) {
      const bus = await connectBus({ address, ...options });
      connections.push(bus);
      if (name) await callDaemon(bus, 'RequestName', 'su', [name, 0]);
      return bus;
    },
    /** How many match rules the daemon holds for `bus`, or for the connection of that name. */
    async matchRules(bus, name = bus.name) {
      const daemonObject = { destination: 'org.freedesktop.DBus', path: '/org/freedesktop/DBus' };
      const call = { interface: 'org.freedesktop.DBus.Debug.Stats', member: 'GetConnectionStats', signature: 's' };
      const [stats] = await bus.call({ ...daemonObject, ...call, body: [name] });
      return stats.MatchRules.value;
    },
    /** Kills the daemon, as a crash would. */
    async stop() {
      kill();
      process.off('exit', kill);
      await exited;
      await Promise.all(connections.map((bus) => bus.closed));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
