import { expect } from 'vitest';

/** How many advertisements bluetoothd holds. */
export async function advertisements(machine) {
  const reply = await machine.output(
    'dbus-send --system --print-reply --dest=org.bluez /org/bluez/hci0 org.freedesktop.DBus.Properties.Get string:org.bluez.LEAdvertisingManager1 string:ActiveInstances',
  );
  return Number(/byte (\d+)/.exec(reply)[1]);
}

/** Watches an idle agent and a bare Node side by side for a minute, prints the figures, and holds its memory to a limit. */
export async function benchmarkIdle(machine, pid, label) {
  const figures = await machine.output(
    `node -e 'setInterval(() => {}, 2 ** 30)' & bare=$!
     resident() { awk '/VmRSS/ { print $2 }' /proc/$1/status; }
     ticks() { awk '{ print $14 + $15 + $16 + $17 }' /proc/$1/stat; }
     sleep 20; before=$(ticks ${pid}); sleep 40
     echo $(resident ${pid}) $(resident $bare) $(($(ticks ${pid}) - before)); kill $bare`,
  );
  const [agent, bare, ticks] = figures.split(' ').map(Number);
  // A tick is 10 ms, of the 40 s watched.
  const percent = ticks / 40;
  console.log(`${label}: ${agent} kB against ${bare} kB, ${(agent / bare).toFixed(2)} times; ${percent}% of a core`);
  expect.soft(agent / bare).toBeLessThanOrEqual(1.7);
}
