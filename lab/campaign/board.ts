import { createAgent, defineMethod, memoryStore, SimulatedWifi, simulatedSystem } from '@nuskit/peripheral/portable';
import { NuskitError } from '@nuskit/protocol';
import { memoryInbox } from '../../test/support/memory-inbox.ts';
import { echo, testStreams } from '../../test/support/streams.ts';
import { makersMethods } from './enrolment.ts';
import { refuseUndos } from './undos.ts';

const DISK_MS = 3;

/** A simulated device with a power switch. Only its disks outlive a cut, and nothing that was running goes on. */
export class Board {
  disks = { ledger: memoryStore(), wifi: memoryStore(), system: memoryStore(), stepInputs: memoryStore() };
  files = memoryInbox();
  /** What each join and each call of the method `claim` was given. */
  joins = [];
  claims = [];
  /** How many streams the agents have served. */
  streamsServed = 0;
  /** For the maker's steps: see enrolment.ts. */
  stepRuns = [];
  effects = new Set();
  ledgerWrites = [];
  logged = [];
  bugs = [];
  /** The undos that fail, by name, and how many times one has. */
  brokenUndos = [];
  failedUndos = 0;
  isDiskFull = false;
  #power;

  constructor({ clock, random, networks, code }) {
    Object.assign(this, { clock, random, networks, code });
  }

  async boot() {
    const power = (this.#power = { on: true, links: [] });
    const clock = {
      now: () => this.clock.now(),
      after: (ms, action) => this.clock.after(ms, () => power.on && action()),
    };
    const pause = () => new Promise((resolve) => clock.after(DISK_MS, resolve));
    // The pauses let a cut fall just before a write lands, or just after.
    const slow = (disk) => ({
      read: disk.read,
      write: (value) =>
        pause()
          .then(() => disk.write(value))
          .then(pause),
    });

    const system = simulatedSystem(slow(this.disks.system));
    const network = await SimulatedWifi.open(this.networks, { clock, disk: slow(this.disks.wifi) });
    const join = network.join.bind(network);
    network.join = (id, wanted, options) => (this.joins.push(wanted), join(id, wanted, options));
    const save = network.save.bind(network);
    network.save = (...args) =>
      this.isDiskFull ? Promise.reject(new NuskitError('storage-failed', 'The disk is full.', '')) : save(...args);
    refuseUndos({ network, system }, (name) => this.refusesUndo(name));
    const staging = await this.files.staging();
    const slowly =
      (action) =>
      async (...args) => {
        await pause();
        if (action === 'restore' && this.refusesUndo('files'))
          throw new NuskitError('storage-failed', 'No way back.', '');
        await staging[action](...args);
        await pause();
      };
    const files = {
      ...this.files,
      staging: async () => ({ ...staging, place: slowly('place'), restore: slowly('restore'), keep: slowly('keep') }),
    };
    const ledger = slow(this.disks.ledger);
    const claim = defineMethod({ handler: async (input) => (this.claims.push(input), await pause(), input) });
    const agent = await createAgent({
      identity: { id: '00112233445566ff', name: 'board' },
      credential: () => ({ code: this.code }),
      ...{ network, system, clock, random: this.random, files },
      ledger: { ...ledger, write: (value) => (this.ledgerWrites.push(value), ledger.write(value)) },
      stepInputs: slow(this.disks.stepInputs),
      streams: testStreams({ echo: (stream) => (this.streamsServed++, echo(stream)) }),
      methods: new Map([['claim', claim], ...makersMethods(this, pause)]),
      log: (level, message) =>
        this.logged.push(message) &&
        level === 'error' &&
        !(this.failedUndos && /^cannot clear up/.test(message)) &&
        this.bugs.push(message),
    });
    if (power.on) Object.assign(this, { agent, network, system });
  }

  refusesUndo(name) {
    return this.brokenUndos.includes(name) && ++this.failedUndos;
  }

  /** While the board is off or starting, nobody answers. */
  accept(link) {
    this.#power.links.push(link);
    this.agent?.gate.accept(link);
  }

  cutPower() {
    this.#power.on = false;
    this.agent = undefined;
    for (const link of this.#power.links) Object.assign(link, { transmit() {}, deliver() {} });
  }
}
