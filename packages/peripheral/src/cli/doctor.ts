import { diagnoseBluetooth, found, type Finding } from '@nuskit/bluez';
import { reportCheckup, type Invocation } from '@nuskit/command';
import { VERSION } from '@nuskit/protocol';
import { diagnoseCodeFile, diagnosePrograms, diagnoseState } from './checks/state.ts';
import { diagnoseWifi } from './checks/wifi.ts';
import { defaultStateDir } from '../host/state-folder.ts';
import { checkOptions } from '../runtime/configuration.ts';
import { logTo } from './log.ts';
import { resolveSettings, type CommonFlags, type Settings } from './settings.ts';

export async function doctor({ options, output, signal }: Invocation<CommonFlags>): Promise<void> {
  const findings: Finding[] = [found.ok('version', `nuskit ${VERSION}, on Node ${process.versions.node}.`)];
  // With a broken configuration, the rest is still checked, by the defaults.
  let settings: Partial<Settings> = options;
  try {
    settings = await resolveSettings(options, logTo(output));
    checkOptions(settings);
    findings.push(found.ok('configuration', settings.file ? `${settings.file} is valid.` : 'There is no file.'));
  } catch (error) {
    findings.push(found.problem('configuration', error));
  }
  const { stateDir = defaultStateDir(false), adapter, spp, wifiInterface, programs = [] } = settings;
  reportCheckup(output, [
    ...findings,
    ...(await diagnoseCodeFile(settings)),
    ...(await diagnosePrograms(programs)),
    ...(await diagnoseBluetooth({ role: 'peripheral', adapter, needsClassic: spp, signal })),
    ...(await diagnoseWifi(stateDir, wifiInterface)),
    ...(await diagnoseState(stateDir, signal)),
  ]);
}
