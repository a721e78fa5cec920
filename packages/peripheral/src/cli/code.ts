import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Invocation } from '@nuskit/command';
import { terminalQr } from '@nuskit/command/terminal-qr';
import { checkPage, formatLabelLink, formatSetupCode } from '@nuskit/protocol';
import type { ShownCode } from '../access/way.ts';
import { WAY_CODES } from '../access/ways.ts';
import { checkOptions } from '../runtime/configuration.ts';
import { claimOrAsk } from '../runtime/claim.ts';
import { prepareStateDir, STATE_FILES } from '../host/state-folder.ts';
import { olderAgent, openIdentity, type IdentityFacts, type WhichCode } from '../identity/identity.ts';
import { logTo } from './log.ts';
import { resolveSettings, type CommonFlags } from './settings.ts';

type CodeFlags = CommonFlags & Partial<Record<'new' | (typeof WAY_CODES)[number]['way'], boolean>>;

/** A running agent is asked, since its flags and environment may differ from ours. */
async function findFacts(
  { options, output, signal }: Invocation<CodeFlags>,
  which: WhichCode,
  way = '',
): Promise<IdentityFacts> {
  const log = logTo(output);
  const settings = checkOptions(await resolveSettings(options, log));
  const stateDir = await prepareStateDir(settings.stateDir);
  const needsNew = (facts: IdentityFacts): boolean => options.new ?? facts[which] === undefined;
  let claim = await claimOrAsk(stateDir, { command: 'describe' }, signal);
  if ('pid' in claim && needsNew(claim)) {
    if (!(which in claim || way in claim)) throw olderAgent();
    claim = await claimOrAsk(stateDir, { command: 'renew', which }, signal);
  }
  if ('pid' in claim) return claim;
  try {
    const isFirst = !existsSync(join(stateDir, STATE_FILES.identity));
    const identity = await openIdentity(stateDir, settings, log);
    if (isFirst)
      output.note(`No agent had run in ${stateDir}, so its identity is new. --state-dir names another folder.`);
    if (needsNew(identity.facts)) await identity.renew(which);
    return identity.facts;
  } finally {
    await claim.release();
  }
}

function showSetupCode(facts: IdentityFacts, page: string | undefined): ShownCode {
  const [code, link] = [formatSetupCode(facts.code), formatLabelLink(facts, page ? checkPage(page) : facts.page)];
  return {
    fields: { code, link },
    terminal: { qr: link, lines: [`Name: ${facts.name}`, `Setup code: ${code}`] },
    note: facts.open && 'Warning: the agent is open, and asks nobody for this code.',
  };
}

export async function code(invocation: Invocation<CodeFlags>): Promise<void> {
  const { options, output } = invocation;
  const kind = WAY_CODES.find(({ way }) => options[way]);
  const facts = await findFacts(invocation, kind?.key ?? 'code', kind?.way);
  const { id, name } = facts;
  const { fields, terminal, note } = kind
    ? kind.show({ name, code: facts[kind.key] ?? '', isOn: Reflect.get(facts, kind.way) === true })
    : showSetupCode(facts, options.page);
  if (note) output.note(note);
  // A script gets the code alone.
  const forPerson = process.stdout.isTTY && !output.json ? terminal : undefined;
  if (forPerson) process.stdout.write(terminalQr(forPerson.qr));
  output.result({ id, name, ...fields }, forPerson?.lines ?? [fields.code]);
}
