import type { Duplex } from 'node:stream';
import type { Adapter, Advertisement } from '@nuskit/bluez';
import type { Link } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { Agent } from '../agent/agent.ts';
import type { Log } from '../host/log.ts';
import type { WayCodeKey } from '../identity/identity-store.ts';
import type { CodeKind } from '../identity/identity.ts';

/** What `nuskit-agent code` shows: `fields` as JSON, and to a person `lines` under the QR code of `qr`. */
export interface ShownCode {
  readonly fields: { readonly code: string } & Record<string, string>;
  readonly terminal?: { readonly qr: string; readonly lines: string[] };
  readonly note?: string | false;
}

/** An optional way into the agent. This declaration is always loaded, so only `load` may import the way's work. */
export interface Way<Name extends string = string, Key extends WayCodeKey = never> {
  /** Its option, its key in the configuration, and its flag. */
  readonly name: Name;
  readonly help: string;
  /** The words that its option takes beside true and false. */
  readonly modes?: readonly string[];
  /** What to call it in an error, if it works only over Bluetooth. */
  readonly needsBluetooth?: string;
  /** Its own code, with the help and the output of `nuskit-agent code --NAME`. */
  readonly code?: CodeKind<Key> & {
    readonly help: string;
    readonly example?: string;
    show(device: { name: string; code: string; isOn: boolean }): ShownCode;
  };
  load(context: WayContext): Promise<OpenWay>;
}

export interface WayContext {
  readonly agent: Agent;
  readonly mode: string | true;
  /** Gives the way's code as it is at that moment. */
  readonly code: () => string;
  readonly isWindowOpen: Observable<boolean>;
  /** The ways that are on. During `load` it holds only the earlier ones. */
  readonly ways: readonly OpenWay[];
  readonly log: Log;
}

/** A way that is on. It outlives adapters, so that an outcome survives a restart of Bluetooth. */
export interface OpenWay {
  /** An advertisement of its own: the present one, and then each change. */
  readonly advertisement?: Observable<Advertisement>;
  /** What it replaces in the agent's advertisement. */
  readonly inMainAdvertisement?: Advertisement;
  /** Takes every link in place of the gate, and passes nuskit's own clients on. */
  accept?(link: Link): void;
  acceptStream?(stream: Duplex, peer: string): void;
  /** Offers its LE services on `adapter`, until that closes. */
  serve?(adapter: Adapter, options: { signal: AbortSignal }): Promise<unknown>;
  serveClassic?(adapter: Adapter, options: { signal: AbortSignal }): Promise<void>;
  /** Ends whatever was opened with a code that has been replaced. */
  recheckCode?(): void;
  /** Called once the agent has closed. */
  close?(): Promise<void> | void;
}
