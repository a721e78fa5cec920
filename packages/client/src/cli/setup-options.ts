import { hostname } from 'node:os';
import { parseSsidHex, type Invocation } from '@nuskit/command';
import { invalidInput, PLAIN_SETTINGS, refuseProblems, type Warning } from '@nuskit/protocol';
import { Option } from 'commander';
import { likelySetupProblems, setupProblems, setupWarnings, type Setup } from '../device/setup.ts';
import { Rewording } from '../input/rewording.ts';
import { openCredentials, readCertificateFile, readSshKeys } from '../input/key-files.ts';
import { completeProfile, loadProfile, overlay, type Profile } from '../input/profile.ts';
import { parseAddress, parseSecurity, parseSetting, splitList, trimmed } from '../input/typed-values.ts';
import { parseWifiQr } from '../input/wifi-qr.ts';
import { LINK_LINE } from './device-session.ts';
import type { KnownHostsOptions } from './known-hosts.ts';
import { readSecretLines } from './standard-input.ts';
import { canPrompt } from './terminal/prompts.ts';
import { Warnings } from './terminal/warnings.ts';

/** The options of `provision`, but for those that follow from the table of settings. */
export interface ProvisionFlags extends KnownHostsOptions {
  ssid?: string;
  ssidHex?: string;
  wifiQr?: string;
  profile?: string;
  passwordStdin?: boolean;
  hidden?: boolean;
  security?: string;
  priority?: number;
  address?: string;
  gateway?: string;
  dns?: string[];
  caCertificate?: string;
  insecureSkipServerVerification?: boolean;
  /** False with `--no-wifi`. */
  wifi: boolean;
  requestId?: string;
  improv?: boolean;
  dryRun?: boolean;
}

/** What the command line asks for. In a terminal, the network and its password may still be missing. */
export interface Request {
  readonly device: string | undefined;
  readonly setup: Setup;
  readonly mustPickNetwork: boolean;
  /** To add to the hint if the join fails. */
  readonly doubt: string | undefined;
  /** Already shown, and kept for the JSON result. */
  readonly warnings: Warnings;
}

/** Gathers the setup from options, files, the environment and standard input, and refuses one that cannot be valid. */
export function readRequest(invocation: Invocation<ProvisionFlags>): Promise<Request> {
  const rewording = new Rewording();
  return gatherRequest(invocation, rewording).catch((error: unknown) => {
    throw rewording.error(error);
  });
}

async function gatherRequest(
  { args, options, output, signal }: Invocation<ProvisionFlags>,
  rewording: Rewording,
): Promise<Request> {
  const warnings = new Warnings(output);
  const onWarning = (warning: Warning): void => warnings.add(rewording.warning(warning));
  const piped = [
    args[0] === '-' && LINK_LINE,
    options.wifiQr === '-' && 'the Wi-Fi QR text',
    options.passwordStdin && 'the password',
  ].filter((name) => typeof name === 'string');
  const lines = await readSecretLines(piped, signal);
  const device = args[0] === '-' ? lines.shift() : args[0];
  const qrText = options.wifiQr === '-' ? lines.shift() : options.wifiQr;
  const qr = qrText === undefined ? undefined : parseWifiQr(qrText);
  const profile = options.profile === undefined ? {} : await loadProfile(options.profile, { onWarning, rewording });

  const names = [options.ssid, options.ssidHex, qr, profile.ssid].filter((name) => name !== undefined);
  if (names.length > (options.wifi ? 1 : 0)) {
    const hint = 'Give one of --ssid, --ssid-hex, --wifi-qr, a profile with an ssid, and --no-wifi.';
    throw invalidInput('The network is named more than once.', hint);
  }
  const layers = [qr?.network ?? {}, fromFlags(options), { password: lines[0] }];
  const setup = await openCredentials(completeProfile(layers.reduce(overlay, profile)), onWarning);

  const mustPickNetwork = names.length === 0 && options.wifi && options.profile === undefined;
  if (mustPickNetwork && !canPrompt()) {
    const hint = 'Give --ssid, --ssid-hex, --wifi-qr or --profile. To change only other settings, pass --no-wifi.';
    throw invalidInput('No network is named, and there is no terminal to choose one in.', hint);
  }
  const isOpenByQr = qr && !qr.network.security && !qr.network.enterprise;
  if ((names.length > 0 || mustPickNetwork) && mayTakePassword(setup) && !isOpenByQr) {
    setup.password ??= process.env.NUSKIT_WIFI_PASSWORD || undefined;
  }

  const missing = [
    setup.password === undefined && 'password',
    setup.enterprise?.identity === '' && 'enterprise.identity',
  ];
  const willBeAsked = (field: string): boolean => missing.includes(field) && canPrompt();
  const named = mustPickNetwork ? { ...setup, ssid: '?' } : setup;
  refuseProblems(setupProblems(named).filter(({ field }) => !willBeAsked(field)));
  if (options.dryRun) refuseProblems(likelySetupProblems(named));
  setupWarnings(named, { hostname: hostname() }).forEach(onWarning);
  return { device, setup, mustPickNetwork, doubt: qr?.doubt, warnings };
}

export function mayTakePassword({ security, enterprise }: Setup): boolean {
  return security !== 'open' && security !== 'owe' && enterprise?.method !== 'tls';
}

function fromFlags(flags: ProvisionFlags): Profile {
  const { ssid, ssidHex, hidden, priority, address, gateway, dns } = flags;
  // Node has already replaced the bytes of an argument that were not UTF-8.
  if (ssid?.includes('\ufffd')) throw invalidInput('The SSID is not UTF-8 text.', 'Give its bytes with --ssid-hex.');
  const given = <T>(typed: string | undefined, parse: (typed: string) => T): T | undefined =>
    typed === undefined ? undefined : parse(typed);
  return {
    ssid: given(ssidHex, parseSsidHex) ?? ssid,
    security: given(flags.security, parseSecurity),
    ipv4: { address: given(address, parseAddress), gateway: given(gateway, trimmed), dns: dns?.flatMap(splitList) },
    enterprise: {
      caCertificate: given(flags.caCertificate, readCertificateFile),
      insecureSkipServerVerification: flags.insecureSkipServerVerification,
    },
    ...plainSettings(flags),
    ...{ hidden, priority },
  };
}

function plainSettings(flags: object): Profile {
  const settings = PLAIN_SETTINGS.map((setting) => {
    const typed = (flags as Partial<Record<string, string>>)[new Option(setting.option[0]).attributeName()];
    return [setting.key, setting.isFlag || typed === undefined ? typed : parseSetting(setting, typed, readSshKeys)];
  });
  return Object.fromEntries(settings) as Profile;
}
