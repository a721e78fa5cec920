import { checkLink, invalidInput, startsLikeProtocol, toNuskitError, type Link } from '@nuskit/protocol';
import { from, map, of, type Observable } from 'rxjs';
import type { BluetoothOptions } from '../access/bluetooth/supervisor.ts';
import type { WayContext } from '../access/way.ts';
import { WAYS } from '../access/ways.ts';
import type { AgentOptions } from './options.ts';

/** Takes something to close, before all that it took earlier. */
export type Own = (close: () => Promise<void> | void) => void;

interface Parts extends Pick<WayContext, 'agent' | 'ways' | 'log'> {
  readonly accept: (link: Link) => void;
  readonly isAvailable: Observable<boolean>;
  readonly own: Own;
  readonly stateDir: string;
}

/** The addresses that clients can use, and nothing while no client can get through. */
type Reach = Observable<readonly string[] | undefined>;

async function openBluetooth(parts: Parts, { adapter, wait = false, unblock = wait }: AgentOptions): Promise<Reach> {
  const { agent, isAvailable, own, stateDir, log } = parts;
  const { BluetoothSupervisor } = await import('../access/bluetooth/supervisor.ts');
  const { serveOnAdapter } = await import('../access/bluetooth/services.ts');
  const serve: BluetoothOptions['serve'] = (opened, signal) => serveOnAdapter(opened, parts, signal);
  const supervisor = new BluetoothSupervisor({
    adapter,
    wait,
    unblock,
    name: agent.identity.name,
    stateDir,
    log,
    serve,
  });
  own(() => supervisor.close());
  supervisor.start(isAvailable);
  return supervisor.address.pipe(map((address) => (address === undefined ? undefined : [address])));
}

async function openListed(parts: Parts, { listen = [], links }: AgentOptions): Promise<Reach> {
  const { ways, accept, isAvailable, own, log } = parts;
  let isOpen = false;
  isAvailable.subscribe((value) => (isOpen = value));

  const addresses: string[] = [];
  const takesText = ways.some((way) => 'accept' in way);
  const opens = (datagram: Uint8Array): boolean => isOpen && (takesText || startsLikeProtocol(datagram));
  for (const url of listen) {
    const { listenUdp } = await import('../access/udp.ts');
    const listener = await listenUdp(url, accept, opens);
    own(() => listener.close());
    addresses.push(listener.address);
  }

  function take(link: Link): void {
    try {
      checkLink(link, 'The agent');
      if (isOpen) accept(link);
      else void link.close();
    } catch (error) {
      log('error', `\`links\` gave something that is not a Link: ${toNuskitError(error).message}`);
    }
  }
  const taking = from(links ?? []).subscribe({
    next: take,
    error: (error: unknown) => log('error', `\`links\` failed, so no more will come: ${toNuskitError(error).message}`),
  });
  own(() => taking.unsubscribe());
  return of(addresses);
}

const usesBluetooth = ({ listen = [], links }: AgentOptions): boolean => listen.length === 0 && !links;

export function checkTransports(options: AgentOptions): void {
  const way = WAYS.find(({ name, needsBluetooth }) => options[name] && needsBluetooth)?.needsBluetooth;
  if (way === undefined || usesBluetooth(options)) return;
  const instead = options.links ? '`links` the agent serves only those' : '`listen` the agent serves only UDP';
  throw invalidInput(`${way} needs Bluetooth, and with ${instead}.`, 'Leave one of them out.');
}

/** Opens what `listen` and `links` give, or else Bluetooth. Loads the code of only those. */
export function openTransports(parts: Omit<Parts, 'accept'>, options: AgentOptions): Promise<Reach> {
  const entrance = parts.ways.find((way) => 'accept' in way) ?? parts.agent.gate;
  const accept = (link: Link): void => entrance.accept?.(link);
  return (usesBluetooth(options) ? openBluetooth : openListed)({ ...parts, accept }, options);
}
