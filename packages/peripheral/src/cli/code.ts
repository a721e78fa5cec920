import type { Invocation } from '@nuskit/command';
import { checkNewSetupCode, formatSetupCode, generateSetupCode, invalidInput } from '@nuskit/protocol';
import { defaultStateDir, prepareStateDir } from '../state/folder.ts';
import { defaultName, loadIdentity } from '../state/identity.ts';

export async function code({ options, output }: Invocation<{ stateDir?: string; new?: boolean }>): Promise<void> {
  const fixed = process.env.NUSKIT_CODE ? checkNewSetupCode(process.env.NUSKIT_CODE) : undefined;
  if (options.new && fixed !== undefined) {
    throw invalidInput('NUSKIT_CODE is set, and would win over a new code.', 'Unset it, and run this again.');
  }
  const stateDir = await prepareStateDir(options.stateDir ?? defaultStateDir(false));
  const newCode = options.new ? generateSetupCode() : undefined;
  const identity = await loadIdentity(stateDir, (_, message) => output.note(message), { firstCode: fixed, newCode });
  const shown = formatSetupCode(fixed ?? identity.code);
  output.result({ id: identity.id, name: defaultName(identity), code: shown }, [shown]);
}
