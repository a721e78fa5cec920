// The device's diagnosis, in an owner's words. The device's own words name commands and protocols.
import type { DiagnosisCheck } from '@nuskit/protocol';
import type { Diagnosis } from '../../device/diagnose.ts';
import { part, setShown, setText } from './elements.ts';
import { announce } from './screens.ts';
import { inOwnersWords } from './wording.ts';

const LINKS = new Map([
  ['ethernet', 'Cable'],
  ['radio', 'Wi-Fi is on'],
  ['networks', 'Network in range'],
  ['join', 'Joining it'],
  ['signal', 'Signal'],
  ['address', 'Address'],
  ['gateway', 'Router'],
  ['dns', 'Finding sites'],
  ['portal', 'No sign-in page'],
  ['clock', 'Clock'],
  ['checks', 'Its online service'],
]);

const RESTART = 'Restart the router, and check again.';
const CHOOSE = 'Choose a network for it.';
/** A heading and what to do, by code. */
const CAUSES = new Map([
  ['no-network', ['The device has no network yet', CHOOSE]],
  ['radio-blocked', ['Its Wi-Fi is off', 'Turn on its wireless switch, if it has one. Then choose a network.']],
  [
    'network-not-found',
    ['It cannot see its network', 'Check that the router is on and near, or choose another network.'],
  ],
  ['not-joined', ['It has not joined its network', CHOOSE]],
  ['wrong-password', ['The Wi-Fi password is wrong', 'Choose the network, and enter its present password.']],
  ['no-address', ['The router gives it no address', RESTART]],
  ['gateway-unreachable', ['The router does not answer', RESTART]],
  ['dns-failed', ['It cannot find sites', `Your internet may be down. ${RESTART}`]],
  ['no-internet', ['The network has no internet', RESTART]],
  [
    'sign-in-required',
    ['The network wants a sign-in', 'Choose another, or ask whoever runs it to let the device through.'],
  ],
  ['wrong-clock', ['Its clock is wrong', 'It cannot make secure connections until that is put right.']],
  ['check-failed', ['It cannot reach its service', 'If your internet works, tell whoever made the device.']],
]);

function wordsFor({ code = '', message, hint = '' }: DiagnosisCheck): string[] {
  return CAUSES.get(code) ?? ['Something is wrong', `${message} ${inOwnersWords({ message, hint }).hint}`];
}

/** With no diagnosis, shows that one is under way. */
export function showDiagnosis(diagnosis?: Diagnosis, maySetClock = false): void {
  const checks = diagnosis?.checks ?? [];
  const problem = checks.find(({ status }) => status === 'problem');
  const weak = checks.some(({ code }) => code === 'weak-signal')
    ? 'Its signal is weak: move it closer to the router.'
    : '';
  const calm = diagnosis ? ['Nothing is wrong', ''] : ['Checking the device', 'This can take a minute.'];
  const [heading = '', advice = ''] = problem ? wordsFor(problem) : calm;
  setText('verdict', heading);
  setText('remedy', `${advice} ${weak}`.trim() || 'The device passed every check that it can make.');
  setShown('set-clock', maySetClock && checks.some(({ code }) => code === 'wrong-clock'));
  if (diagnosis) announce(heading);

  const list = part('links');
  list.replaceChildren();
  for (const [name, label] of LINKS) {
    const tried = checks.filter(({ check, status }) => check === name && status !== 'skipped');
    if (tried.length === 0) continue;
    const item = list.appendChild(document.createElement('li'));
    item.dataset.state = tried.every(({ status }) => status === 'ok') ? 'done' : 'failed';
    setText(item, name === 'networks' && diagnosis?.ssid ? `${label}: ${diagnosis.ssid}` : label);
  }
}
