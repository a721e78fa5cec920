import { existsSync } from 'node:fs';
import { WAY_CODES } from '../access/ways.ts';
import { SETUP_CODE } from '../identity/identity.ts';
import type { Log } from '../host/log.ts';
import { readConfiguration, type Configuration } from '../runtime/configuration.ts';
import { defaultStateDir, folderKind } from '../host/state-folder.ts';

export const MACHINE_CONFIGURATION = '/etc/nuskit/agent.yaml';

const CODES = [SETUP_CODE, ...WAY_CODES];

export const givesCode = (settings: Configuration): boolean => CODES.some(({ key }) => settings[key] !== undefined);

/** The flags that every subcommand takes. */
export interface CommonFlags {
  config?: string;
  stateDir?: string;
  adapter?: string;
  page?: string;
}

export interface Settings extends Configuration {
  readonly stateDir: string;
  /** The configuration file that was read, if any. */
  readonly file: string | undefined;
  /** Whether that file gives a code. */
  readonly hasCodes: boolean;
  /** Whether this is about the machine's own agent, whose boot partition and networks may be touched. */
  readonly isReal: boolean;
}

/**
 * Puts together the flags, the environment and the configuration, which win in that order. Only `run` knows whether
 * it is `simulated`; the other commands go by the agent that last ran in the folder.
 */
export async function resolveSettings(flags: CommonFlags, log: Log, simulated?: boolean): Promise<Settings> {
  async function isRealIn(folder: string | undefined): Promise<boolean> {
    if (simulated !== undefined) return !simulated;
    const kind = await folderKind(folder ?? defaultStateDir(false), log)
      .read()
      .catch(() => undefined);
    return kind ? !kind.simulated : folder === undefined || folder === defaultStateDir(false);
  }
  const usesMachineFile =
    flags.config === undefined && existsSync(MACHINE_CONFIGURATION) && (await isRealIn(flags.stateDir));
  const file = usesMachineFile ? MACHINE_CONFIGURATION : flags.config;
  const configured: Configuration = file === undefined ? { programs: [] } : await readConfiguration(file);
  const named = flags.stateDir ?? configured.stateDir;
  const isReal = usesMachineFile || (await isRealIn(named));
  const { bootFolder = true } = configured;

  return {
    ...configured,
    file,
    hasCodes: givesCode(configured),
    isReal,
    stateDir: named ?? defaultStateDir(simulated ?? false),
    adapter: flags.adapter ?? configured.adapter,
    page: flags.page ?? configured.page,
    ...Object.fromEntries(CODES.map(({ key, variable }) => [key, process.env[variable] || configured[key]])),
    bootFolder: bootFolder === true ? isReal : bootFolder,
  };
}
