import { errnoOf, messageOf, NuskitError, printable } from '@nuskit/protocol';
import { Decoder, encode, type Message } from './codec.ts';
import { socketPathOf, type OpenTransport, type Transport } from './transport.ts';

const NO_BUS_HINT =
  'Start it with "sudo systemctl start dbus". In a container, mount /run/dbus from the host, or set DBUS_SYSTEM_BUS_ADDRESS.';

export function noBus(message: string, cause?: unknown): NuskitError {
  return new NuskitError('no-bus', message, NO_BUS_HINT, { cause });
}

function refused(address: string): NuskitError {
  const hint = 'Run this as root, or as a user that the bus admits. In a container, the user must exist on the host.';
  return new NuskitError('bluetooth-not-permitted', `The system bus at ${address} refused this user.`, hint);
}

export interface ConnectionEvents {
  message(message: Message): void;
  end(fault: NuskitError): void;
}

/** Whole messages to and from the bus, after authenticating as this process's user. */
export class BusConnection {
  readonly #transport: Transport;
  readonly #events: ConnectionEvents;
  readonly #address: string;
  readonly #decoder = new Decoder();
  /** The daemon's answers so far, until the last of them has come. */
  #greeting: string | undefined = '';
  #waiting: Parameters<Transport['write']>[] = [];
  #serial = 0;

  constructor(address: string, open: OpenTransport, events: ConnectionEvents) {
    this.#events = events;
    this.#address = printable(address);
    const path = socketPathOf(address);
    if (path === undefined) throw noBus(`The bus address ${this.#address} names no Unix socket.`);
    this.#transport = open(path, {
      data: (bytes, descriptors) => this.#receive(bytes, descriptors),
      end: (error) => events.end(this.#faultOf(error)),
    });
    const user = Buffer.from(String(process.geteuid?.() ?? 0)).toString('hex');
    const negotiation = this.#transport.passesDescriptors ? 'NEGOTIATE_UNIX_FD\r\n' : '';
    this.#transport.write(Buffer.from(`\0AUTH EXTERNAL ${user}\r\n${negotiation}`));
  }

  /** Returns the serial that a reply will name. */
  send(message: Omit<Message, 'serial'>): number {
    const serial = (this.#serial = (this.#serial % 0xffffffff) + 1);
    const encoded = encode({ ...message, serial });
    if (this.#greeting === undefined) this.#transport.write(...encoded);
    else this.#waiting.push(encoded);
    return serial;
  }

  close(): void {
    this.#transport.close();
  }

  #receive(bytes: Buffer, descriptors?: readonly number[]): void {
    if (this.#greeting === undefined) {
      for (const message of this.#decoder.push(bytes, descriptors)) this.#events.message(message);
      return;
    }
    this.#greeting += bytes.toString('latin1');
    const answers = this.#greeting.split('\r\n').slice(0, -1);
    if (answers.some((line) => !/^(OK|AGREE_UNIX_FD)\b/.test(line))) return this.#events.end(refused(this.#address));
    if (answers.length < (this.#transport.passesDescriptors ? 2 : 1)) return;
    this.#greeting = undefined;
    this.#transport.write(Buffer.from('BEGIN\r\n'));
    for (const encoded of this.#waiting.splice(0)) this.#transport.write(...encoded);
  }

  #faultOf(error: unknown): NuskitError {
    if (this.#greeting === undefined) return noBus('The connection to the system bus was lost.', error);
    const code = errnoOf(error);
    if (code === 'EACCES' || code === 'EPERM') return refused(this.#address);
    const reason = code ?? (error === undefined ? 'it hung up' : messageOf(error));
    return noBus(`The system bus (D-Bus) is not reachable at ${this.#address} (${reason}).`, error);
  }
}
