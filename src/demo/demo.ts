// Here, above both packages, because it runs the client and the agent together.
import { connectOver, type Device } from '@nuskit/client/portable';
import { table, type Invocation } from '@nuskit/command';
import { createSimulatedDevice, type SimulatedNetwork } from '@nuskit/peripheral/portable';
import { createMemoryLinks, generateSetupCode, hasCode, type Link, type MemoryLinkStats } from '@nuskit/protocol';

const LINK = { mtu: 23, loss: 0.15, duplication: 0.1, delayMs: 5, jitterMs: 15 };
const OLD = { ssid: 'Workshop', password: 'sawdust and glue' };
const HOME = { ssid: 'Home Net', password: 'correct horse' };
const NETWORKS: SimulatedNetwork[] = [
  { ...HOME, security: 'wpa2-wpa3', signal: -48, joinMs: 400 },
  { ...OLD, security: 'wpa2', signal: -67 },
  { ssid: 'Café', security: 'open', signal: -81 },
];

export async function demo({ output, signal }: Invocation): Promise<void> {
  // With --json, standard output is for the result alone.
  const say = (...lines: string[]): void => (output.json ? output.note(...lines) : output.result({}, lines));
  say(
    'The real client sets up the real agent. The radio link and the Wi-Fi networks are simulated,',
    'and nothing on this machine is touched.',
    `The link carries ${LINK.mtu - 3} bytes a packet, loses ${LINK.loss * 100}%, repeats ${LINK.duplication * 100}% and shuffles them.`,
    '',
  );

  const code = generateSetupCode();
  const agent = await createSimulatedDevice({ name: 'nuskit-demo', code, networks: NETWORKS });
  const oldPlan = { wifi: { ...OLD, ssid: new TextEncoder().encode(OLD.ssid) } };
  await agent.device.provision('0'.repeat(32), oldPlan, { signal, report: () => undefined });

  const links: MemoryLinkStats[] = [];
  const sniffed: Uint8Array[] = [];
  function dial(): Promise<Link> {
    const pair = createMemoryLinks({ ...LINK, seed: links.length + 1, onPacket: (packet) => sniffed.push(packet) });
    links.push(pair.stats);
    agent.gate.accept(pair.device);
    return Promise.resolve(pair.client);
  }

  let device: Device | undefined;
  try {
    device = await connectOver(dial, { code, signal, onProgress: ({ message }) => say(`     ${message}`) });
    say(`1. Connected to ${device.name}. Each end has proved that it knows the setup code, without sending it.`);
    const { wrongPassword, provisioned } = await setUp(device, say, signal);

    const total = (key: keyof MemoryLinkStats): number => links.reduce((sum, stats) => sum + stats[key], 0);
    const link = {
      sent: total('sent'),
      lost: total('lost'),
      duplicated: total('duplicated'),
      reordered: total('reordered'),
    };
    const longest = Math.max(...sniffed.map((packet) => packet.length));
    output.result({ simulated: ['link', 'networks'], wrongPassword, ...provisioned, link }, [
      '',
      `Of ${link.sent} packets, the link lost ${link.lost}, duplicated ${link.duplicated} and reordered ${link.reordered}. The longest had ${longest} bytes.`,
      'For a real device: `sudo nuskit-agent run` on it, and `nuskit provision` here.',
    ]);
  } finally {
    await device?.close();
    await agent.close();
  }
}

async function setUp(
  device: Device,
  say: (...lines: string[]) => void,
  signal: AbortSignal,
): Promise<{ wrongPassword: object; provisioned: object }> {
  const networks = await device.networks({ signal });
  const rows = networks.map(({ ssid, security, signal: dbm }) => ['   ', ssid, security, `${dbm} dBm`]);
  say(`2. It is on "${(await device.status({ signal })).wifi.ssid ?? ''}", and sees:`, ...table(rows));

  say(`3. Joining "${HOME.ssid}" with a wrong password:`);
  const failure: unknown = await device
    .provision({ ...HOME, password: 'incorrect horse' }, { signal })
    .catch((error: unknown) => error);
  if (!hasCode(failure, 'wrong-password')) throw failure;
  const { wifi: restored } = await device.status({ signal });
  say(`   ${failure.code}: ${failure.message} The device rolled back, and is on "${restored.ssid ?? ''}".`);

  say(`4. Joining "${HOME.ssid}" with the right one:`);
  const provisioned = await device.provision(HOME, { signal });
  say(
    `   The device is on "${provisioned.wifi.ssid ?? ''}", with the address ${provisioned.wifi.addresses.join(', ')}.`,
  );
  return { wrongPassword: { error: failure.toJSON(), rolledBackTo: restored.ssid }, provisioned };
}
