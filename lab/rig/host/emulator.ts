import { spawn, type ChildProcess } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { setPriority } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { bootPartition } from '../stock/card.ts';
import { isStock, stockImage, type StockImage } from '../stock/images.ts';
import { GuestProcess, MACHINE_GONE } from './guest-process.ts';
import { checkout, folder } from './settings.ts';

export type Role = 'device' | 'laptop';
/** Debian 12 with BlueZ 5.66, Debian 13 with BlueZ 5.82, or a stock image made from one of them. */
export type Image = 'bookworm' | 'trixie' | StockImage;
export type Init = 'plain' | 'systemd';

type GuestMessage =
  { booted: true } | { id: number; stream: 'stdout' | 'stderr'; data: string } | { id: number; status: number };

const PRIORITY = -10;
/** QEMU translates a program again for each address that it is loaded at, so random addresses slow every start. */
const FOR_SPEED = 'mitigations=off init_on_alloc=0 norandmaps';
const BOOT_TIMEOUT_MS = 240_000;
/** cloud-init is slow, and Imager's script boots the machine twice. */
export const STOCK_BOOT_TIMEOUT_MS = 480_000;

/** One QEMU process, and the line to the command server inside it. */
export class Emulator {
  readonly #processes = new Map<number, GuestProcess>();
  readonly #events = new EventEmitter();
  #qemu: ChildProcess | undefined;
  #commands: Socket | undefined;
  #nextId = 1;

  constructor(
    readonly role: Role,
    readonly image: Image,
    readonly init: Init,
  ) {}

  /** Resolves once QEMU has opened its sockets; `booted` resolves when the machine takes commands. */
  async powerOn(): Promise<{ booted: Promise<void> }> {
    const image = isStock(this.image) ? await stockImage(this.image) : join(folder('RIG_IMAGES'), this.image);
    const server = createServer().listen(this.#socketPath(this.role));
    // The parent-death signal stops the machine however this process ends.
    const command = ['--pdeathsig', 'KILL', 'qemu-system-x86_64', ...this.#qemuArguments(image)];
    const qemu = spawn('setpriv', command, { stdio: ['pipe', 'ignore', 'inherit'], detached: true });
    this.#qemu = qemu;
    try {
      if (qemu.pid) setPriority(qemu.pid, PRIORITY);
      // Where the kernel shares time out by session first, a process's own priority counts only within its session.
      writeFileSync(`/proc/${String(qemu.pid)}/autogroup`, String(PRIORITY));
    } catch {
      // Only root may. The rig works without, on a machine that is otherwise quiet.
    }
    qemu.once('exit', () => {
      this.#dropProcesses();
      this.#events.emit('boot', false);
      server.emit('connection');
    });
    const [socket] = (await once(server, 'connection')) as [Socket?];
    server.close();
    if (!socket) throw new Error(`QEMU could not start the ${this.role}.`);
    this.#commands = socket;
    createInterface({ input: socket })
      .on('error', () => undefined) // the exit of QEMU is what reports it
      .on('line', (line) => {
        this.#receive(line);
      });
    return { booted: this.nextBoot() };
  }

  async powerOff(): Promise<void> {
    if (!this.#qemu?.kill('SIGKILL')) return;
    await once(this.#qemu, 'exit');
  }

  /** Resets the processor: memory is lost, and the disk keeps what was written to it. */
  reset(): void {
    this.#qemu?.stdin?.write('system_reset\n');
  }

  async nextBoot(): Promise<void> {
    const signal = AbortSignal.timeout(isStock(this.image) ? STOCK_BOOT_TIMEOUT_MS : BOOT_TIMEOUT_MS);
    const [booted] = (await once(this.#events, 'boot', { signal }).catch(() => [false])) as [boolean];
    if (!booted) throw new Error(`The ${this.role} did not boot. See ${this.#logPath('console')}`);
  }

  start(argv: readonly string[], env: Record<string, string>, label: string): GuestProcess {
    const id = this.#nextId++;
    const send = (request: object): void => {
      this.#commands?.write(`${JSON.stringify({ id, ...request })}\n`);
    };
    const started = new GuestProcess(`${this.role}$ ${label}`, send);
    if (!this.#commands?.writable) throw new Error(`The ${this.role} is switched off.`);
    this.#processes.set(id, started);
    this.#log(id, `$ ${label}`);
    send({ argv, env });
    return started;
  }

  async killProcesses(): Promise<void> {
    await Promise.all(
      [...this.#processes.values()].map(async (running) => {
        const timer = setTimeout(() => void running.kill('SIGKILL'), 10_000);
        await running.kill();
        clearTimeout(timer);
      }),
    );
  }

  #receive(line: string): void {
    if (!line.endsWith('}')) return;
    const message = JSON.parse(line) as GuestMessage;
    if ('booted' in message) {
      this.#dropProcesses();
      this.#log(0, 'booted');
      this.#events.emit('boot', true);
    } else if ('status' in message) {
      this.#log(message.id, `exit ${String(message.status)}`);
      this.#processes.get(message.id)?.ended(message.status);
      this.#processes.delete(message.id);
    } else {
      const data = Buffer.from(message.data, 'base64');
      this.#log(message.id, data.subarray(0, 16_384).toString().trimEnd());
      this.#processes.get(message.id)?.received(message.stream, data);
    }
  }

  #dropProcesses(): void {
    for (const lost of this.#processes.values()) lost.ended(MACHINE_GONE);
    this.#processes.clear();
  }

  #log(id: number, text: string): void {
    const time = new Date().toISOString().slice(11, 21);
    appendFileSync(this.#logPath('commands'), `${time} [${String(id)}] ${text}\n`);
  }

  #logPath(kind: string): string {
    return join(folder('RIG_LOGS'), `${this.role}-${kind}.log`);
  }

  #socketPath(name: string): string {
    return join(folder('RIG_SCRATCH'), `${name}.socket`);
  }

  #qemuArguments(image: string): string[] {
    if (!existsSync(image)) throw new Error(`There is no image named ${this.image}.`);
    const share = (tag: string, path: string, access = ',readonly=on'): string[] => [
      '-virtfs',
      `local,path=${path},mount_tag=${tag},security_model=none,multidevs=remap${access}`,
    ];
    const port = (name: string, socket: string): string[] => [
      ...['-chardev', `socket,id=${name},path=${socket}`],
      ...['-device', `virtserialport,chardev=${name},name=${name}`],
    ];
    const kernelOptions = `root=/dev/vda rw console=ttyS0 quiet net.ifnames=0 init=/rig-init ${FOR_SPEED}`;
    const stock = isStock(this.image);
    return [
      ...'-accel tcg -cpu Westmere -smp 1 -m 1024 -nodefaults -display none -monitor stdio'.split(' '),
      ...['-kernel', join(image, 'kernel'), '-initrd', join(image, 'initrd')],
      ...['-append', `${kernelOptions} rig_role=${this.role} rig_init=${this.init}${stock ? ' rig_stock=1' : ''}`],
      ...['-drive', `file=${join(image, 'disk')},format=raw,if=virtio,snapshot=on`],
      ...(stock ? ['-drive', `file=${bootPartition()},format=raw,if=virtio`] : []),
      ...['-chardev', `file,id=console,append=on,path=${this.#logPath('console')}`],
      ...['-serial', 'chardev:console', '-device', 'virtio-rng', '-device', 'virtio-serial'],
      ...share('rig', join(checkout, 'lab/rig/guest')),
      ...share('checkout', checkout),
      ...share('product', join(folder('RIG_SCRATCH'), 'product')),
      ...share('share', join(folder('RIG_SCRATCH'), 'share'), ''),
      // The air comes first, so that the device listens by the time its command port connects.
      ...port('air', this.#socketPath('air') + (this.role === 'device' ? ',server=on,wait=off' : '')),
      ...port('commands', this.#socketPath(this.role)),
    ];
  }
}
