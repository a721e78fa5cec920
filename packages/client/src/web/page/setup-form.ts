import { fromHex, SECURITIES, type EnterpriseSettings } from '@nuskit/protocol';
import type { Network, Status } from '../../device/results.ts';
import { setupProblems, type Setup } from '../../device/setup.ts';
import { countryOptions } from './countries.ts';
import { readCredential } from './credential-file.ts';
import { element, input, onClick, part, select, setShown, setText } from './elements.ts';
import { isOpen, isSameNetwork, type LastUsed } from './network-list.ts';
import { inOwnersWords, type Advice } from './wording.ts';

const FILES = ['caCertificate', 'clientCertificate', 'privateKey'] as const;
/** The fields that are not offered for the next device. */
const PER_DEVICE = ['hostname', 'clientCertificate', 'privateKey', 'privateKeyPassword'];

/** The library's checks name its options. These name the fields. */
const REWORDINGS: Record<string, Omit<Advice, 'field'>> = {
  ssid: { message: 'Enter the name of the network.', hint: 'Capitals and spaces count.' },
  password: { message: 'Enter the password.', hint: 'Capitals and spaces count.' },
  identity: { message: 'Enter the user name.', hint: 'It is the one that you sign in to this network with.' },
  clientCertificate: { message: 'Choose the certificate of the device.', hint: 'It is a PEM or DER file.' },
  privateKey: { message: 'Choose the private key.', hint: 'It is a PEM or DER file.' },
};

/** The form that holds the password, and all that is under "More". */
export class SetupForm {
  /** Missing for a network whose name is typed. */
  #network: Network | undefined;
  #status: Status | undefined;
  /** What the last device joined with. It is kept in memory only. */
  #last: (LastUsed & { readonly refills: (() => void)[] }) | undefined;

  constructor() {
    onClick('#reveal', () => this.#reveal(input('password').type === 'password'));
    for (const id of ['enterprise', 'method']) part(id).addEventListener('change', () => this.#arrange());
  }

  get networkName(): string {
    return this.#network?.ssid ?? input('ssid').value;
  }

  get lastUsed(): LastUsed | undefined {
    return this.#last;
  }

  /** The field to begin in. A form that is filled in has none, so that no keyboard covers Join. */
  get firstField(): string | undefined {
    return ['ssid', 'identity', 'password'].find((id) => isInUse(id) && input(id).value === '');
  }

  /** Keeps what is in the form, to offer it for the next device. */
  remember(): void {
    const controls = [...part('details-form').querySelectorAll<HTMLInputElement>('input, select')];
    const refills = controls.filter(({ id }) => !PER_DEVICE.includes(id)).map(refillOf);
    this.#last = { network: this.#network, name: this.networkName, refills };
  }

  forget(): void {
    this.#last = undefined;
  }

  /** Empties the form, secrets and all. */
  clear(): void {
    element('#details-form', HTMLFormElement).reset();
    this.#reveal(false);
  }

  open(network: Network | undefined, status: Status): void {
    // The hostname and the country belong to the device, so they stay when another network is chosen.
    const kept = [input('hostname').value, select('country').value] as const;
    this.clear();
    this.#network = network;
    this.#status = status;
    listCountries(status.country);
    input('enterprise').checked = network?.security === 'enterprise';
    const offered = isSameNetwork(network, this.#last?.network) ? this.#last : undefined;
    for (const refill of offered?.refills ?? []) refill();
    input('hostname').value = kept[0];
    input('hostname').placeholder = status.hostname;
    if (kept[1] !== '') select('country').value = kept[1];
    const hasMore = input('enterprise').checked || kept[0] !== '' || select('country').value !== '';
    part('more').toggleAttribute('open', hasMore);
    setText('details-name', network?.ssid ?? 'another network');
    setText('details-lead', offered ? 'This is filled in as it was for the last device.' : leadFor(network));
    this.#arrange();
  }

  /** What was entered, or the first thing wrong with it. */
  async read(): Promise<{ setup: Setup } | { problem: Advice }> {
    const files: Partial<EnterpriseSettings> = {};
    for (const field of FILES.filter(isInUse)) {
      const file = input(field).files?.[0];
      if (!file) continue;
      const content = await readCredential(file, field);
      if (!(content instanceof Uint8Array)) return { problem: content };
      files[field] = content;
    }

    const network = this.#network;
    const setup: Setup = {
      // A name that is not UTF-8 is only itself as bytes.
      ssid: network ? fromHex(network.ssidHex) : input('ssid').value,
      security: SECURITIES.find((known) => known === network?.security),
      hidden: isTicked('hidden'),
      password: exactly('password'),
      enterprise: input('enterprise').checked ? { ...enterpriseSettings(), ...files } : undefined,
      setClock: isTicked('setClock'),
      hostname: trimmed('hostname'),
      country: exactly('country'),
    };
    const problems = setupProblems(setup);
    // The user name is first on the page.
    const problem = problems.find(({ field }) => field === 'enterprise.identity') ?? problems[0];
    return problem ? { problem: adviceOn(problem) } : { setup };
  }

  #arrange(): void {
    const allows = (permission: string): boolean => this.#status?.allows.includes(permission) ?? false;
    const isEnterprise = input('enterprise').checked;
    const isTls = isEnterprise && select('method').value === 'tls';
    setShown('typed-network', !this.#network);
    setShown('identity-field', isEnterprise);
    setShown('password-field', !isTls && !(this.#network && isOpen(this.#network)));
    setShown('hostname-field', allows('hostname'));
    setShown('country-field', allows('country'));
    setShown('enterprise-choice', !this.#network);
    setShown('enterprise-fields', isEnterprise);
    setShown('tls-fields', isTls);
    setShown('clock-choice', allows('time'));
    const topics = [...(!this.#network || isEnterprise ? ['802.1X'] : []), ...['hostname', 'country'].filter(allows)];
    setText('more-topics', topics.join(', '));
    setShown('more', topics.length > 0);
  }

  #reveal(isRevealed: boolean): void {
    input('password').type = isRevealed ? 'text' : 'password';
    setText('reveal-verb', isRevealed ? 'Hide' : 'Show');
  }
}

/** Gives a function that puts back what the control holds now. */
function refillOf(control: HTMLInputElement): () => void {
  const { type, value, checked } = control;
  const file = control.files?.[0];
  return () => {
    if (type !== 'file') Object.assign(control, { value, checked });
    if (!file) return;
    const chosen = new DataTransfer();
    chosen.items.add(file);
    control.files = chosen.files;
  };
}

function isInUse(id: string): boolean {
  return part(id).closest('[hidden]:not(section)') === null;
}

function isTicked(id: string): true | undefined {
  return (isInUse(id) && input(id).checked) || undefined;
}

function exactly(id: string): string | undefined {
  const { value } = part(id) as HTMLInputElement | HTMLSelectElement;
  return isInUse(id) && value !== '' ? value : undefined;
}

/** A phone's keyboard adds a space after a word that it completes. */
function trimmed(id: string): string | undefined {
  const value = exactly(id)?.trim();
  return value === '' ? undefined : value;
}

function enterpriseSettings(): EnterpriseSettings {
  const [method, phase2] = select('method').value.split(' ') as [
    EnterpriseSettings['method'],
    EnterpriseSettings['phase2'],
  ];
  return {
    method,
    phase2,
    identity: trimmed('identity') ?? '',
    anonymousIdentity: trimmed('anonymousIdentity'),
    domain: trimmed('domain'),
    privateKeyPassword: exactly('privateKeyPassword'),
    insecureSkipServerVerification: isTicked('unverified'),
  };
}

function adviceOn(problem: Required<Advice>): Advice {
  const field = problem.field.replace('enterprise.', '');
  if (problem.hint.includes('insecureSkipServerVerification')) {
    const hint = 'Give its domain or its CA certificate, or else tick "Do not check the server".';
    return { message: problem.message, hint, field: 'domain' };
  }
  return {
    ...inOwnersWords(problem),
    ...(field in REWORDINGS && exactly(field) === undefined && REWORDINGS[field]),
    field,
  };
}

function leadFor(network: Network | undefined): string {
  if (!network) return 'Type its name exactly. Leave the password empty if it has none.';
  if (network.security === 'enterprise') return 'Whoever runs this network can tell you what to enter here.';
  return isOpen(network)
    ? 'This network needs no password.'
    : 'The device tries the password before it saves anything.';
}

function listCountries(present: string | null): void {
  const countries = countryOptions();
  const now = countries.find(({ value }) => value === present)?.text;
  select('country').replaceChildren(new Option(now ? `Keep ${now}` : 'Not set', ''), ...countries);
}
