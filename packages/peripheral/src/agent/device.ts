import {
  FEATURES,
  GOING_OFFLINE,
  NuskitError,
  PERMISSIONS,
  PLAIN_SETTINGS,
  planFields,
  planProblems,
  refuseProblems,
  sameBytes,
  SETTINGS,
  ssidProblems,
  toNuskitError,
  VERSION,
  type Permission,
  type Plan,
  type RequestContext,
  type ResultOf,
} from '@nuskit/protocol';
import type { FileInbox } from '../backends/files/inbox.ts';
import type { MethodRunner } from './methods/method-runner.ts';
import { notPermitted } from './permissions.ts';
import type { Provisioner } from './provisioning/provisioner.ts';
import { withRadioOn } from './provisioning/radio.ts';
import type { SystemBackend, SystemValue, ValueName } from '../backends/system/backend.ts';
import type { NetworkBackend } from '../backends/wifi/backend.ts';
import { listNetworks } from '../backends/wifi/network-list.ts';

export { PERMISSIONS, type Permission };

export interface DeviceOptions {
  readonly network: NetworkBackend;
  readonly system: SystemBackend;
  readonly provisioner: Provisioner;
  readonly forbidden: readonly Permission[];
  readonly files: FileInbox;
  readonly methods: MethodRunner;
  readonly identify: (() => Promise<void>) | undefined;
}

async function valueOf(setting: SystemValue<unknown>): Promise<unknown> {
  const value = await setting.get().catch(() => '');
  return value === '' ? undefined : value;
}

/** What can be asked of this device, whichever protocol the request came by. The caller decides who may ask. */
export class Device {
  readonly #options: DeviceOptions;
  #identifying: Promise<void> | undefined;

  constructor(options: DeviceOptions) {
    this.#options = options;
  }

  get allows(): string[] {
    const { forbidden, identify } = this.#options;
    return ['wifi', ...PERMISSIONS.filter((name) => !forbidden.includes(name)), ...(identify ? ['identify'] : [])];
  }

  /** Throws unless the configuration allows all of these. */
  requirePermission(...wanted: (Permission | 'wifi')[]): void {
    const refused = this.#options.forbidden.filter((name) => wanted.includes(name));
    if (refused.length > 0) throw notPermitted(refused);
  }

  async status(): Promise<ResultOf<'status'>> {
    const { network, system, provisioner, methods } = this.#options;
    const { warnings } = provisioner;
    const noteFault =
      (code: string) =>
      (error: unknown): undefined => {
        const { message, hint } = toNuskitError(error);
        if (!warnings.some((warning) => warning.message === message)) warnings.push({ code, message, hint });
      };
    // A device whose Wi-Fi is broken is the one whose status is needed most.
    const reported = PLAIN_SETTINGS.filter(({ status }) => status).map(({ name }) => name as ValueName);
    const [wifi, radio, about, values] = await Promise.all([
      network.status().catch(noteFault('wifi-unknown')),
      network.radio().catch(noteFault('no-backend')),
      system.describe(),
      Promise.all(reported.map(async (name) => [name, await valueOf(system[name])] as const)),
    ]);
    return {
      wifi: wifi ?? { connected: false, addresses: [] },
      ...about,
      ...Object.fromEntries(values),
      country: radio?.country,
      bands: [...(radio?.bands ?? [])],
      agentVersion: VERSION,
      backend: network.name,
      simulated: network.name === 'simulated',
      allows: this.allows,
      methods: methods.names,
      methodTimeoutsMs: [...methods.timeouts.values()],
      features: [...FEATURES],
      ...(wifi?.connected === false && this.#wifiFailure()),
      ...(warnings.length > 0 && { warnings }),
    };
  }

  /** A change clears the backend's record, so a failure that is on record is the later one. */
  #wifiFailure(): Pick<ResultOf<'status'>, 'wifiFailure'> {
    const { network, provisioner } = this.#options;
    const change = provisioner.lastFailure;
    const failure = network.lastFailure?.() ?? (change?.isJoin ? change : undefined);
    if (!failure || provisioner.isRunning) return {};
    return {
      wifiFailure: { code: failure.code, message: failure.message, hint: '`nuskit diagnose` says what to do.' },
    };
  }

  async networks(signal?: AbortSignal): Promise<ResultOf<'networks'>['networks']> {
    return listNetworks(await withRadioOn(this.#options, () => this.#options.network.scan({ signal })));
  }

  /** For a scan on a fresh radio. It lasts, since no change is there to roll it back. */
  async setCountry(country: string, signal?: AbortSignal): Promise<void> {
    this.requirePermission('country');
    refuseProblems(planProblems({ country }));
    const { provisioner, system } = this.#options;
    await system.country.check?.(country);
    await provisioner.exclusively(() => system.country.set(country), signal);
  }

  /** Applies a plan whole or not at all, and at most once for each `requestId` of 32 hex digits. */
  async provision(requestId: string, plan: Plan, context: RequestContext): Promise<ResultOf<'provision'>> {
    const { provisioner, files } = this.#options;
    try {
      this.requirePermission(...planFields(plan).map((name) => SETTINGS[name].permission));
      return await provisioner.provision(requestId, plan, context);
    } finally {
      // A change that is still running may need the same content.
      if (plan.files && files.hasStagedFiles() && !provisioner.isRunning)
        await (await files.staging()).discard(plan.files);
    }
  }

  async forget(ssid: Uint8Array, signal?: AbortSignal): Promise<ResultOf<'forget'>> {
    this.requirePermission('forget');
    refuseProblems(ssidProblems(ssid));
    const { provisioner, network } = this.#options;
    return provisioner.exclusively(async () => {
      const { ssid: current } = await network.status();
      const removed = await network.forget(ssid);
      return { removed, ...(removed > 0 && current && sameBytes(current, ssid) && { warnings: [GOING_OFFLINE] }) };
    }, signal);
  }

  /** Callers that ask while it blinks share that one run. */
  async identify(): Promise<void> {
    const { identify } = this.#options;
    if (identify) return (this.#identifying ??= identify().finally(() => (this.#identifying = undefined)));
    const hint = "Name a program that blinks or beeps as `identify` in the agent's configuration.";
    throw new NuskitError('not-permitted', 'This device has no way to identify itself.', hint);
  }
}
