import { script } from '../bluez/scripts.ts';

export const env = { NUSKIT_CODE: '7K3M-9XQD' };

/** Starts visitor.js, and gives a function that has it run one errand. */
export async function startVisitor(machine) {
  const visitor = machine.start(await script(machine, 'lab/rig/scenarios/radio/visitor.js'), { env });
  return async (errand, target) => {
    const from = visitor.output.length;
    visitor.write(`${errand} ${target}\n`);
    return JSON.parse((await visitor.waitFor(/^answer (.*)\n/m, { from }))[1]);
  };
}

/** An agent named "porch", on the real radio and with simulated Wi-Fi. */
export async function startAgent(machine, flags = [], command = ['nuskit-agent']) {
  await machine.put('/tmp/networks.json', '[]');
  const options = ['--name', 'porch', '--simulate', '/tmp/networks.json', '--state-dir', '/tmp/radio-state'];
  const agent = machine.start([...command, 'run', ...options, ...flags], { env });
  await agent.waitFor(/^ready/m);
  return agent;
}

/** Runs `work`, and gives what btmon printed meanwhile. */
export async function monitored(machine, work) {
  const monitor = machine.start('exec stdbuf -oL btmon');
  await monitor.waitFor('New Index');
  await work();
  return (await monitor.kill()).stdout;
}

/** btmon shortens the names of management commands, so this goes by what the controller is told. */
export function scans(trace) {
  return trace.match(/Type: Active/g)?.length ?? 0;
}

/** Has BlueZ hear a device, and gives what it then knows. A scan can miss a report that comes as it starts. */
export async function heard(machine, address) {
  const { stdout } = await machine.run(`for try in 1 2 3 4 5; do
    bluetoothctl --timeout 3 scan le | grep ${address} >/dev/null && break
  done; bluetoothctl info ${address}`);
  return stdout;
}

/** The requests that each side made from the connection to our first packet, in a trace of the central. */
export function roundTrips(trace) {
  const [before] = trace.slice(trace.search(/LE (Enhanced )?Connection Complete/)).split('ATT: Write Command');
  const requests = [...before.matchAll(/([<>]) ACL .*\n +((?:ATT|LE L2CAP): .* Request)/gm)];
  const sent = (arrow) => requests.filter((match) => match[1] === arrow).map((match) => match[2]);
  return { central: sent('<'), device: sent('>') };
}
