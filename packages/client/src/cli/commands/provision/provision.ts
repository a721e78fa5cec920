import type { Invocation } from '@nuskit/command';
import { hasCode, NuskitError, toHex, type ErrorCode } from '@nuskit/protocol';
import { wantsCountry } from '../../../device/country.ts';
import { isRolledBack } from '../../../device/enrolment.ts';
import { parseRequestId } from '../../../device/requests.ts';
import type { Network, Provisioned } from '../../../device/results.ts';
import { setupWarnings, ssidBytes, type Setup } from '../../../device/setup.ts';
import { passwordDoubt } from '../../../input/typed-values.ts';
import { withDevice, type DeviceSession } from '../../device-session.ts';
import { checkKnownHostsOptions, reportProvisioned } from '../../known-hosts.ts';
import { askCountry, scanNetworks } from '../../scan-networks.ts';
import { mayTakePassword, readRequest, type ProvisionFlags, type Request } from '../../setup-options.ts';
import { canPrompt } from '../../terminal/prompts.ts';
import { askStaticAddress } from './ask-address.ts';
import { askEnterprise } from './ask-enterprise.ts';
import { askPassword } from './ask-password.ts';
import { reportDryRun } from './dry-run.ts';
import { pickNetwork } from './pick-network.ts';

const PASSWORD_ATTEMPTS = 3;

/** After these, another network or other details may well work. */
const WORTH_ANOTHER_PICK: ErrorCode[] = [
  ...['network-not-found', 'security-mismatch', 'unsupported-security', 'association-failed', 'no-address'],
  ...['password-required', 'identity-rejected', 'certificate-rejected'],
] as ErrorCode[];

export async function provision(invocation: Invocation<ProvisionFlags>): Promise<void> {
  const { options, output } = invocation;
  if (options.improv) return (await import('./improv.ts')).provisionImprov(invocation);
  if (options.requestId !== undefined) parseRequestId(options.requestId);
  checkKnownHostsOptions(options);
  const request = await readRequest(invocation);
  if (options.dryRun) return reportDryRun(request, output);
  await withDevice(
    { ...invocation, args: [request.device] },
    async (session) => reportProvisioned(session, await converse(session, request, invocation), options),
    request.warnings,
  );
}

/** Asks for what is missing, and again after a failure that another answer could mend, all in one session. */
async function converse(
  session: DeviceSession,
  { setup: given, mustPickNetwork, doubt }: Request,
  { options, output }: Invocation<ProvisionFlags>,
): Promise<Provisioned> {
  const { device, steps, warnings, signal } = session;
  const complete = (): Promise<Completed> => completeNetwork(session, given, mustPickNetwork);
  let { setup, network, asksPassword } = await complete();
  // The device refuses an id that it has seen with other settings, so only the first try has the user's.
  let { requestId } = options;

  for (let wrongPasswords = 0; ; requestId = undefined) {
    if (asksPassword) setup.password ??= await askPassword(setup, network, signal);
    setupWarnings(setup).forEach(warnings.add);
    try {
      return await device.provision(setup, { signal, requestId });
    } catch (error) {
      if (!(error instanceof NuskitError)) throw error;
      steps.fail(error);
      const isRejected = !asksPassword && ['wrong-password', 'identity-rejected'].includes(error.code);
      const isDoubted = isRejected || error.code === 'network-not-found';
      const cause = (isDoubted ? doubt : undefined) ?? (isRejected ? passwordDoubt(setup.password) : undefined);
      if (cause !== undefined) throw NuskitError.from({ ...error.toJSON(), hint: `${error.hint} ${cause}` });
      const failure: NuskitError = error;
      if (asksPassword && failure.code === 'wrong-password' && ++wrongPasswords < PASSWORD_ATTEMPTS) {
        output.note(`${failure.message} ${isRolledBack(failure) ? 'The device is as it was.' : failure.hint}`);
        setup.password = undefined;
      } else if (canPrompt() && setup.country === undefined && (await wantsCountry(failure, device, signal))) {
        setup.country = await askCountry(signal);
      } else if (mustPickNetwork && hasCode(failure, ...WORTH_ANOTHER_PICK)) {
        output.note(`${failure.message} [${failure.code}]`, failure.hint);
        const ipv4 = failure.code === 'no-address' ? await askStaticAddress(signal) : undefined;
        if (ipv4) setup.ipv4 = ipv4;
        else ({ setup, network, asksPassword } = await complete());
      } else {
        throw failure;
      }
    }
  }
}

interface Completed {
  readonly setup: Setup;
  /** As the device sees it, if it was listed. */
  readonly network?: Network;
  readonly asksPassword: boolean;
}

/** Fills in the network and its 802.1X details, and finds out whether a password must be asked for. */
async function completeNetwork(session: DeviceSession, given: Setup, mustPick: boolean): Promise<Completed> {
  const lacksPassword = (setup: Setup): boolean =>
    canPrompt() && setup.ssid !== undefined && setup.password === undefined && mayTakePassword(setup);
  const { setup, network } = mustPick
    ? await pickNetwork(session, given)
    : { setup: { ...given }, network: lacksPassword(given) ? await lookUp(session, given) : undefined };
  const lacksIdentity = setup.enterprise ? setup.enterprise.identity === '' : network?.security === 'enterprise';
  if (lacksIdentity) setup.enterprise = await askEnterprise(session, setup.enterprise);
  const isSecured = !network || network.security.startsWith('wpa') || setup.enterprise !== undefined;
  return { setup, network, asksPassword: isSecured && lacksPassword(setup) };
}

/** The network that the setup names, as the device sees it. Of twins, the secured one counts. */
async function lookUp(session: DeviceSession, setup: Setup): Promise<Network | undefined> {
  if (setup.hidden ?? setup.enterprise ?? setup.security) return undefined;
  const wanted = toHex(ssidBytes(setup.ssid ?? ''));
  // A country that is set for a scan lasts. Unless the scan needs it, it waits for the change, which can roll it back.
  const { networks } = await scanNetworks(session, { fallbackCountry: setup.country });
  const named = networks.filter(({ ssidHex }) => ssidHex === wanted);
  return named.find(({ security }) => security.startsWith('wpa') || security === 'enterprise') ?? named[0];
}
