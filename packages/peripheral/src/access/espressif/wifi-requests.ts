// What a client that has proved the code can ask for: a scan, a join, and how the join went.
import {
  fromUtf8,
  TaskQueue,
  toNuskitError,
  utf8,
  type Clock,
  type ResultOf,
  type WifiSettings,
} from '@nuskit/protocol';
import type { Device } from '../../agent/device.ts';
import type { Log } from '../../host/log.ts';
import { joinSeenOrHidden } from '../join-wifi.ts';
import { Malformed, type Fields, type Message } from './protobuf.ts';

/** BlueZ fails a read or a write that takes 5 s. */
const LONGEST_WAIT_MS = 4000;
/** The clients ask for four. Eight still fit in an attribute. */
const LONGEST_PAGE = 8;

/** Requests by type. The answer's type is one more, and each body is in the field ten above its type. */
const SCAN = { start: 0, status: 2, results: 4 };
const CONFIG = { status: 0, set: 2, apply: 4 };
const CONTROL = { afterFailure: 1, afterSuccess: 3 };
const STATUS = { success: 0, badArgument: 4, fault: 5 };
const STATE = { connected: 0, connecting: 1, disconnected: 2, failed: 3 };
const REASONS: Readonly<Record<string, number>> = { 'wrong-password': 0, 'network-not-found': 1 };
/** Only those that an SSID and a password can join. */
const SECURITY_CODES: Readonly<Record<string, number>> = { open: 0, owe: 0, wpa2: 3, wpa3: 6, 'wpa2-wpa3': 7 };

type Networks = ResultOf<'networks'>['networks'];

/** Made when the client reads it, which gives a slow scan a second wait. */
export type Answer = () => Message | Promise<Message>;

const bodyOf = (request: Fields): Fields => request.message(request.number(1) + 10);

function reply(request: Fields, body: Message, status?: number): Message {
  const type = request.number(1) + 1;
  return { 1: type, 2: status, [type + 10]: body };
}

/** One for the agent, so that a phone whose link the join broke can come back for the outcome. */
export class WifiRequests {
  readonly #device: Device;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #signal: AbortSignal;
  #scanning: Promise<void> | undefined;
  /** Whether a scan was begun for a client that has not asked for one yet. */
  #isScanAhead = false;
  #seen: Networks = [];
  /** Frozen when its length is told, since an empty page crashes the iOS app. */
  #listed: Networks = [];
  #wanted: WifiSettings | undefined;
  #progress: Message = { 2: STATE.disconnected };
  readonly #joins = new TaskQueue();

  constructor(device: Device, { clock, log, signal }: { clock: Clock; log: Log; signal: AbortSignal }) {
    this.#device = device;
    this.#clock = clock;
    this.#log = log;
    this.#signal = signal;
  }

  get #isJoining(): boolean {
    return this.#progress[2] === STATE.connecting;
  }

  /** A client has proved the code. It will allow a scan only seconds, so one begins now. */
  welcome(): void {
    this.#wanted = undefined;
    this.#isScanAhead = true;
    this.#beginScan();
  }

  async scan(request: Fields): Promise<Answer> {
    const type = request.number(1);
    if (type === SCAN.results) {
      const [first, count] = [bodyOf(request).number(1), bodyOf(request).number(2)];
      const page = this.#listed.slice(first, first + Math.min(count, LONGEST_PAGE));
      const entries = page.map(({ ssid, signal, security }) => ({
        1: ssid,
        3: Math.round(signal),
        5: SECURITY_CODES[security],
      }));
      return () => reply(request, { 1: entries }, page.length > 0 ? STATUS.success : STATUS.badArgument);
    }
    if (type !== SCAN.start && type !== SCAN.status) throw new Malformed(`There is no scan request ${type}.`);
    if (type === SCAN.start && !this.#isScanAhead) this.#beginScan();
    this.#isScanAhead = false;
    await this.#waitForScan();
    return async () => {
      await this.#waitForScan();
      if (type === SCAN.start) return reply(request, {});
      // Android asks once, and waits for ever if the scan is not finished. So a late scan gives the list before it.
      this.#listed = this.#seen;
      return reply(request, { 1: 1, 2: this.#listed.length });
    };
  }

  config(request: Fields): Answer {
    const type = request.number(1);
    if (type === CONFIG.status) return () => reply(request, this.#progress);
    if (type !== CONFIG.set && type !== CONFIG.apply) throw new Malformed(`There is no Wi-Fi request ${type}.`);
    const status = type === CONFIG.set ? this.#set(bodyOf(request)) : this.#apply();
    return () => reply(request, { 1: status });
  }

  /** Both requests ask to start again, which this device allows at any time but during a join. */
  control(request: Fields): Answer {
    const type = request.number(1);
    if (!Object.values(CONTROL).includes(type)) throw new Malformed(`There is no control request ${type}.`);
    const status = this.#isJoining ? STATUS.fault : STATUS.success;
    if (!this.#isJoining) this.#progress = { 2: STATE.disconnected };
    return () => reply(request, {}, status);
  }

  #set(body: Fields): number {
    const [ssid, bytes] = [body.bytes(1), body.bytes(2)];
    // The apps send UTF-8, and esp_prov Latin-1.
    const password = fromUtf8(bytes) ?? Buffer.from(bytes).toString('latin1');
    this.#wanted = password === '' ? { ssid } : { ssid, password };
    if (!this.#isJoining) this.#progress = { 2: STATE.disconnected };
    return STATUS.success;
  }

  /** iOS ignores this status, so the state too must never show an earlier join as this one's. */
  #apply(): number {
    const wifi = this.#wanted;
    this.#wanted = undefined;
    if (!wifi) return STATUS.badArgument;
    const progress = (this.#progress = { 2: STATE.connecting });
    void this.#joins.run(async () => {
      // A join that a later one has replaced is not begun, and its outcome is not shown.
      const outcome = this.#progress === progress ? await this.#join(wifi) : progress;
      if (this.#progress === progress) this.#progress = outcome;
    });
    return STATUS.success;
  }

  async #join(wifi: WifiSettings): Promise<Message> {
    try {
      const { addresses } = (await joinSeenOrHidden(this.#device, wifi, this.#signal)).wifi;
      return { 2: STATE.connected, 11: { 1: utf8(addresses[0] ?? ''), 3: wifi.ssid } };
    } catch (error) {
      const { code } = toNuskitError(error);
      this.#log('warning', `the Wi-Fi settings from Espressif's app failed [${code}]`);
      // The apps show "failed" with no reason as a wrong password, and "disconnected" as a general failure.
      return code in REASONS ? { 2: STATE.failed, 10: REASONS[code] } : { 2: STATE.disconnected };
    }
  }

  #beginScan(): void {
    if (this.#isJoining) return;
    this.#scanning ??= this.#device
      .networks(this.#signal)
      .then(
        (networks) => void (this.#seen = networks.filter(({ security }) => security in SECURITY_CODES)),
        (error: unknown) => {
          const { code, message, hint } = toNuskitError(error);
          this.#seen = [];
          this.#log('warning', `no networks to list for Espressif's app [${code}]: ${message} ${hint}`);
        },
      )
      .finally(() => (this.#scanning = undefined));
  }

  async #waitForScan(): Promise<void> {
    const scanning = this.#scanning;
    if (!scanning) return;
    await new Promise<void>((resolve) => {
      const stop = this.#clock.after(LONGEST_WAIT_MS, resolve);
      void scanning.then(stop).then(resolve);
    });
  }
}
