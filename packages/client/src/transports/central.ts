import type { Link } from '@nuskit/protocol';
import type { Observable } from 'rxjs';

/** One advertisement that was heard. */
export interface Nearby {
  /** The Bluetooth address, or on macOS the identifier that stands in for it. Either works as DEVICE. */
  readonly address: string;
  readonly name: string | null;
  /** In dBm. */
  readonly signal: number | null;
}

/** This computer's Bluetooth LE radio, whatever the platform. */
export interface Central {
  /** Every advertisement of the Nordic UART Service, for as long as someone is subscribed. */
  discover(): Observable<Nearby>;
  connect(address: string, signal?: AbortSignal): Promise<Link>;
  /** Disconnects all that it connected. Never rejects. */
  close(): Promise<void>;
}

export interface CentralOptions {
  /** The Bluetooth adapter to use, by name (`hci1`) or address. Default: the first that works. */
  adapter?: string;
  signal?: AbortSignal;
}

export async function openCentral(options: CentralOptions): Promise<Central> {
  const { openBluezCentral } = await import('./bluez-central.ts');
  return openBluezCentral(options);
}
