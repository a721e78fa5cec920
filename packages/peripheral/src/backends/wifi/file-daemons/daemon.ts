import { isUtf8 } from 'node:buffer';
import type { EnterpriseSettings, SavedNetwork } from '@nuskit/protocol';
import { of, type Observable } from 'rxjs';
import type { ResolvedNetwork } from '../backend.ts';
import type { CertificateFiles } from '../linux/certificates.ts';
import type { Clue } from '../linux/diagnosis.ts';
import type { Driver } from '../linux/driver.ts';
import { prepareAndConnect } from '../linux/waiting.ts';

/** A network that someone else saved. It has no `path` if it shares its file with other settings. */
export type ForeignProfile = Pick<SavedNetwork, 'ssid' | 'security' | 'hidden'> & { readonly path?: string };

export interface FileFacts {
  readonly id: string;
  readonly certificates: CertificateFiles;
  /** Whether the network is in range, so that its security is known and not assumed. */
  readonly isHeard: boolean;
}

/** A daemon that is set up through files: netplan, iwd or ConnMan. `FileDriver` does all that they share. */
export interface FileDaemon extends Required<Pick<Driver, 'name' | 'addressManager' | 'check'>> {
  readonly interfaceName: string;
  /** Differs after each restart of the daemon. */
  readonly run: string;

  /** Readies the interface for a scan, where the daemon starts with Wi-Fi off. */
  switchOn(): Promise<void>;
  fileOf(network: ResolvedNetwork, facts: FileFacts): { path: string; content: string };
  /** All that the daemon has saved. nuskit's own may be among them. */
  profiles(): Promise<ForeignProfile[]>;
  /** Called before a profile's file is removed. */
  release?(profile: ForeignProfile): Promise<void>;
  /** Resolves once the daemon goes by what its files say now. `isRetry` says that the last reload may have failed. */
  reload(isRetry: boolean): Promise<void>;
  /** Each subscription leaves the present network and tries this one afresh. `getting-address` ends its part. */
  attempt(ssid: Uint8Array): Observable<Clue>;
}

/** Where Debian, Ubuntu and Yocto keep the roots that the device trusts. */
const SYSTEM_ROOTS = '/etc/ssl/certs/ca-certificates.crt';

/** The file that the 802.1X server's certificate must lead to, unless the server is not to be checked. */
export function trustedRoots(settings: EnterpriseSettings, files: CertificateFiles): string | undefined {
  return settings.insecureSkipServerVerification ? undefined : (files.caCertificate ?? SYSTEM_ROOTS);
}

/** One try: `find` gives the daemon's object for the network, and `connect` joins it. Their signal aborts as it ends. */
export function findAndConnect<Found>(
  find: (signal: AbortSignal) => Promise<Found | undefined>,
  connect: (found: Found, signal: AbortSignal) => Observable<Clue>,
): Observable<Clue> {
  return prepareAndConnect(find, (found, signal) =>
    found === undefined ? of<Clue>({ kind: 'timed-out' }) : connect(found, signal),
  );
}

export function isText(ssid: Uint8Array): boolean {
  return isUtf8(ssid) && !ssid.includes(0);
}

type Section = Readonly<Record<string, string | boolean | undefined>>;

/** The text of a file in the key-file format of iwd and ConnMan. Values hold no line breaks. */
export function keyFile(sections: Readonly<Record<string, Section | undefined>>): string {
  const escape = (value: string): string =>
    value.replaceAll('\\', '\\\\').replaceAll('\t', '\\t').replace(/^ | $/g, '\\s');
  return Object.entries(sections)
    .flatMap(([name, section]) => {
      const given = Object.entries(section ?? {}).filter(([, value]) => value !== undefined);
      return given.length > 0
        ? [`[${name}]`, ...given.map(([key, value]) => `${key}=${escape(String(value))}`), '']
        : [];
    })
    .join('\n');
}
