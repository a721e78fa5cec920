import { read } from '@nuskit/command';
import { invalidInput } from '@nuskit/protocol';
import * as form from './option-forms.ts';

const MAX_CHECKS = 8;

/** The error does not repeat the address, which may hold a secret. */
function parseCheck(address: string): void {
  const url = /^\w+:\/\/[^\s/]\S*$/.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  const isPort =
    url?.protocol === 'tcp:' && Number(url.port) > 0 && url.href.replace(/\/$/, '') === `tcp://${url.host}`;
  if (isPort || url?.protocol === 'https:' || url?.protocol === 'http:') return;
  const hint = 'Write it like https://example.com/health, http://10.0.0.5/ or tcp://broker.example.com:8883.';
  throw invalidInput('One of `checks` is not an address that the agent can check.', hint);
}

function check(addresses: readonly string[]): readonly string[] {
  addresses.forEach(parseCheck);
  if (addresses.length <= MAX_CHECKS) return addresses;
  throw invalidInput(`There are ${addresses.length} \`checks\`.`, `Keep the ${MAX_CHECKS} that matter most.`);
}

const { given, written } = form.addresses(parseCheck);

/** The form of the option `checks`. */
export const checkAddresses: form.Form<readonly string[]> = {
  given,
  written: written && read.refined(written, check),
  check,
};
