import { resolve } from 'node:path';
import { expandHome, parseSsidHex, read, type Reader } from '@nuskit/command';
import { hasCode, invalidInput, NuskitError, PLAIN_SETTINGS, quoted, sameBytes, utf8 } from '@nuskit/protocol';
import type { FileSource } from '../../device/push.ts';
import { fileOnDisk } from '../../input/file-source.ts';
import { readCertificateFile, readSshKeyFile } from '../../input/key-files.ts';
import type { Cells } from '../../input/profile-enrolment.ts';
import type { Profile } from '../../input/profile.ts';
import { parseSecurity, parseSetting, prefixLengthIn } from '../../input/typed-values.ts';
import type { Findings } from '../problems.ts';
import { bluetoothAddressIn, withPrefixLength } from './addresses.ts';
import { damageOf, doubtsOf, isDitto } from './damage.ts';
import type { Column } from './headings.ts';
import { isBlank, textOf, type SheetRow } from './sheet.ts';
import type { Table } from './tables.ts';

export interface KeyFiles {
  readonly certificate: (path: string) => Uint8Array;
  readonly sshKeys: (path: string) => string[];
  readonly toSend: (path: string) => FileSource;
}

/** Reads the files that cells name, each once. Paths are relative to `folder`. */
export function keyFilesIn(folder: string): KeyFiles {
  function cached<T>(what: string, load: (path: string, folder: string) => T): (path: string) => T {
    const known = new Map<string, T | NuskitError>();
    function attempt(path: string): T | NuskitError {
      try {
        return load(path, folder);
      } catch (error) {
        if (!hasCode(error, 'invalid-input')) throw error;
        // Its message names the path, which may be a secret in the wrong column.
        const limit = / is over the limit of \d+ \w+\.$/.exec(error.message)?.[0];
        const cause = limit ? ` It${limit}` : error.cause instanceof Error ? ` ${error.cause.message}` : '';
        return invalidInput(`This names no readable file${what}.${cause}`, error.hint);
      }
    }
    return (path) => {
      const outcome = known.get(path) ?? attempt(path);
      known.set(path, outcome);
      if (outcome instanceof NuskitError) throw outcome;
      return outcome;
    };
  }
  return {
    certificate: cached(' with PEM or DER', readCertificateFile),
    sshKeys: cached(' with public keys', readSshKeyFile),
    toSend: cached('', (path) => fileOnDisk(resolve(folder, expandHome(path)))),
  };
}

/** A spreadsheet may spell 5 as 5,0 or 5.00E+00. */
const priority: Reader<number> = (value, name, complain) => {
  const isNumber = value.kind === 'text' && /^[-+]?\d+([.,]\d{1,2}|([.,]\d+)?e[-+]?\d+)$/i.test(value.text);
  const plain = isNumber ? { ...value, text: String(Number(value.text.replace(',', '.'))) } : value;
  return read.integer(-999, 999)(plain, name, complain);
};
const ssidHex = read.refined(read.text, parseSsidHex);
const security = read.refined(read.text, parseSecurity);
const method = read.oneOf(['peap', 'ttls', 'tls']);
const phase2 = read.oneOf(['mschapv2', 'pap', 'gtc']);
const netmask = read.refined(read.text, prefixLengthIn);

/** `exact` is never trimmed. A `word` is, and is text too. A `value` may be a number or a truth value. */
type Kind = 'exact' | 'word' | 'value';

/** What one row says. */
export interface RowContent {
  readonly device: string | undefined;
  readonly description: string | undefined;
  readonly code: string | undefined;
  readonly profile: Profile;
}

/** Reads the cells of a table's rows. An empty cell gives nothing, and so does a bad one, which goes into `findings`. */
export class CellReader {
  readonly #table: Table;
  readonly #guessed: boolean;
  readonly #findings: Findings;
  readonly #files: KeyFiles;
  readonly #certificate: Reader<Uint8Array>;
  readonly #settings: { key: string; column: Column; reader: Reader<unknown>; kind: Kind }[];
  #row: SheetRow;

  constructor(table: Table, { guessed, files, findings }: { guessed: boolean; files: KeyFiles; findings: Findings }) {
    this.#table = table;
    this.#row = table.headings;
    this.#guessed = guessed;
    this.#findings = findings;
    this.#files = files;
    this.#certificate = read.refined(read.text, files.certificate);
    const readKeys = (typed: string): string[] =>
      typed.split(/[\r\n]+/).flatMap((line) => (/^(ssh|ecdsa|sk)-\S+ /.test(line) ? line.trim() : files.sshKeys(line)));
    this.#settings = PLAIN_SETTINGS.map((setting) => ({
      key: setting.key,
      column: setting.column.name,
      reader: setting.isFlag ? read.flag : read.refined(read.text, (typed) => parseSetting(setting, typed, readKeys)),
      kind: setting.isFlag || setting.kind === 'keys' ? 'value' : 'word',
    }));
  }

  /** The name or link, and the code. No other cell of the row is judged. */
  readLabel(row: SheetRow): { device: string | undefined; code: string | undefined } {
    this.#row = row;
    return { device: this.#text('device'), code: this.#text('code') };
  }

  read(row: SheetRow): RowContent {
    this.#row = row;
    const { device, description } = this.#device();
    return {
      device,
      description,
      code: this.#text('code'),
      profile: {
        ssid: this.#ssid(),
        password: this.#text('password', 'exact'),
        security: this.#value('security', security),
        hidden: this.#value('hidden', read.flag),
        priority: this.#value('priority', priority),
        ...this.#plainSettings(),
        ipv4: this.#ipv4(),
        enterprise: this.#enterprise(),
      },
    };
  }

  /** Reads the cells under the headings in `places`, each exactly, and refuses one that is empty. */
  readNamed(row: SheetRow, places: ReadonlyMap<string, number>): Cells {
    this.#row = row;
    const texts = new Map<string, string | undefined>();
    for (const [heading, at] of places) {
      if (!isBlank(row.cells[at])) texts.set(heading, this.#textAt(at, quoted(heading), 'exact'));
      else this.#refuse(quoted(heading), 'This is empty, and every row needs it. Fill it in.');
    }
    const parsed: Cells['parsed'] = (heading, parse) => {
      const text = texts.get(heading);
      return text === undefined ? undefined : this.#through(quoted(heading), text, read.refined(read.text, parse));
    };
    const fileAt = (path: string): FileSource => {
      if (path === path.trim()) return this.#files.toSend(path);
      throw invalidInput('This path starts or ends with a space.', 'Remove the space.');
    };
    return { parsed, file: (heading) => parsed(heading, fileAt) };
  }

  /** An address finds the device, and a name beside it only describes it. A link or a URL needs no address. */
  #device(): Pick<RowContent, 'device' | 'description'> {
    const [named, typed] = [this.#text('device'), this.#text('bluetoothAddress')];
    if (typed !== undefined && named !== undefined && /^(nuskit|udp|spp|https?):|^(\w\w:){5}/i.test(named)) {
      this.#warn('bluetoothAddress', 'This is ignored, since the column device has a link or an address.');
    } else if (typed !== undefined) {
      const address = bluetoothAddressIn(typed)?.address;
      if (address !== undefined || named === undefined) return { device: address ?? typed, description: named };
      this.#warn('bluetoothAddress', 'This is not a Bluetooth address, so the device is looked for by its name.');
    }
    const found = named === undefined ? undefined : bluetoothAddressIn(named);
    // Twelve digits with no letter are more likely a serial number.
    if (!found || (found.couldBeName && !/[A-F]/.test(found.address))) return { device: named, description: undefined };
    if (found.couldBeName) {
      this.#warn('device', 'This is taken as a Bluetooth address. A device with these digits as its name matches too.');
    }
    return { device: found.address, description: undefined };
  }

  #plainSettings(): Profile {
    const settings: Record<string, unknown> = {};
    for (const { key, column, reader, kind } of this.#settings) settings[key] = this.#value(column, reader, kind);
    return settings;
  }

  #ssid(): Profile['ssid'] {
    const [text, bytes] = [this.#text('ssid', 'exact'), this.#value('ssidHex', ssidHex, 'word')];
    if (text !== undefined && bytes && !sameBytes(utf8(text), bytes)) {
      this.#refuse('ssidHex', 'This and the column ssid name different networks. Keep one.');
    }
    return bytes ?? text;
  }

  #ipv4(): Profile['ipv4'] {
    const length = this.#value('netmask', netmask);
    const typed = this.#text('address');
    const withLength = read.refined(read.text, (text) => withPrefixLength(text, length));
    const address = typed === undefined ? undefined : (this.#through('address', typed, withLength) ?? typed);
    if (length !== undefined && typed === undefined)
      this.#warn('netmask', 'This is ignored, since there is no address.');
    const gateway = this.#text('gateway');
    const servers = `${this.#text('dns') ?? ''} ${this.#text('dns2') ?? ''}`.trim();
    if (address === undefined && gateway === undefined && servers === '') return undefined;
    return { address, gateway, dns: servers === '' ? undefined : servers.split(/[\s,;]+/) };
  }

  #enterprise(): Profile['enterprise'] {
    const settings = {
      method: this.#value('method', method),
      identity: this.#text('identity', 'exact'),
      anonymousIdentity: this.#text('anonymousIdentity', 'exact'),
      phase2: this.#value('phase2', phase2),
      domain: this.#text('domain'),
      caCertificate: this.#value('caCertificate', this.#certificate),
      clientCertificate: this.#value('clientCertificate', this.#certificate),
      privateKey: this.#value('privateKey', this.#certificate),
      privateKeyPassword: this.#text('privateKeyPassword', 'exact'),
      // A column of "no" must not make every row an 802.1X one.
      insecureSkipServerVerification: this.#value('insecureSkipServerVerification', read.flag) ? true : undefined,
    };
    return Object.values(settings).some((value) => value !== undefined) ? settings : undefined;
  }

  #text(column: Column, kind: Kind = 'word'): string | undefined {
    const at = this.#table.places.get(column);
    return at === undefined ? undefined : this.#textAt(at, column, kind);
  }

  #textAt(at: number, column: string, kind: Kind): string | undefined {
    const cell = this.#row.cells[at] ?? '';
    const whole = kind === 'value' && typeof cell === 'object' ? cell.text : textOf(cell);
    const text = kind === 'exact' ? whole : whole.replace(/^[\s\u200b]+|(?<![\s\u200b])[\s\u200b]+$/g, '');
    if (this.#row.spans?.some(([first, last]) => first < at && at <= last)) {
      return this.#refuse(column, 'This cell is merged with the one to its left. Unmerge them.');
    }
    if (text === '') return undefined;
    // A device may be named "ditto". So may a network, if the first row has it, which has nothing to repeat.
    const mayBeName = column === 'device' || column === 'hostname' || this.#table.lines[0]?.cells[at] === cell;
    if (isDitto(text, mayBeName)) {
      return this.#refuse(column, 'This is a ditto mark, or says "the same as above". Write the value out.');
    }
    const damage = damageOf(cell, kind !== 'value');
    if (damage !== undefined) return this.#refuse(column, damage);
    if (kind === 'value') return text;
    for (const doubt of doubtsOf(cell, { guessed: this.#guessed, isExact: kind === 'exact' }))
      this.#warn(column, doubt);
    return text;
  }

  #value<T>(column: Column, reader: Reader<T>, kind: Kind = 'value'): T | undefined {
    const text = this.#text(column, kind);
    return text === undefined ? undefined : this.#through(column, text, reader);
  }

  #through<T>(column: string, text: string, reader: Reader<T>): T | undefined {
    return reader({ kind: 'text', text, line: this.#row.number }, 'This', (_, problem) => {
      this.#refuse(column, problem.replace(/\.?$/, '.'));
    });
  }

  #refuse(column: string, message: string): undefined {
    this.#findings.problems.push({ row: this.#row.number, column, message });
  }

  #warn(column: string, message: string): void {
    this.#findings.warnings.push({ row: this.#row.number, column, message });
  }
}
