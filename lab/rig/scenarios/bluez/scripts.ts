import { onTestFinished } from 'vitest';

/** The command that runs one of the scripts in this folder, or an example, against the build. */
export async function script(machine, name, ...args) {
  const path = name.includes('/') ? name : `lab/rig/scenarios/bluez/${name}`;
  if (name.endsWith('.py')) return ['python3', '-u', `/checkout/${path}`, ...args];
  return ['node', await machine.bundle(path), ...args];
}

/** Starts a script, and waits until it prints that it is ready. */
export async function serve(machine, name, ...args) {
  const process = machine.start(await script(machine, name, ...args));
  onTestFinished(() => process.kill('SIGKILL'));
  await process.waitFor(/^ready/im);
  return process;
}

/** Runs a script that must succeed, and gives what it printed. */
export async function output(machine, name, ...args) {
  return machine.output(await script(machine, name, ...args), { timeoutMs: 150_000 });
}

/** An interactive bluetoothctl. `say` types a line, and waits for an answer. */
export async function bluetoothctl(machine, ...args) {
  const process = machine.start(['stdbuf', '-oL', 'bluetoothctl', ...args]);
  onTestFinished(() => process.kill('SIGKILL'));
  await process.waitFor('Agent registered');
  async function say(line, answer) {
    const from = process.output.length;
    process.write(`${line}\n`);
    return process.waitFor(answer, { from, timeoutMs: 45_000 });
  }
  return Object.assign(process, { say });
}

/**
 * A peripheral that is not ours: HM-10's serial service. ffe1 holds "hello", and notifies each write of up to 5 bytes.
 * ffe2 takes writes without a response, which bluetoothctl only prints.
 */
export async function bluetoothctlPeripheral(machine) {
  const shell = await bluetoothctl(machine);
  await shell.say('menu gatt', 'register-service');
  await shell.say('register-service 0xffe0', 'Primary (yes/no)');
  shell.write('yes\n');
  await shell.say('register-characteristic 0xffe1 read,write,notify', 'Enter value');
  shell.write('0x68 0x65 0x6c 0x6c 0x6f\n');
  await shell.say('register-descriptor 0x2901 read', 'Enter value');
  shell.write('0x68 0x69\n');
  await shell.say('register-characteristic 0xffe2 write-without-response', 'Enter value');
  shell.write('0x00\n');
  await shell.say('register-application', 'Application registered');
  await shell.say('back', 'advertise');
  await shell.say('menu advertise', 'discoverable');
  shell.write('discoverable on\nname theirs\nback\n');
  await shell.say('advertise on', 'Advertising object registered');
  return shell;
}
