import { parseSsidHex, read, type Reader } from '@nuskit/command';
import { hasCode, invalidInput, sameBytes, SECURITIES, utf8 } from '@nuskit/protocol';
import { readCertificateFile, readSshKeyFile } from '../../input/key-files.ts';
import type { Profile } from '../../input/profile.ts';
import type { FleetProblem } from '../problems.ts';
import type { Column } from './columns.ts';
import { damageOf, doubtsOf } from './damage.ts';
import { textOf, type SheetRow } from './sheet.ts';

export interface CellContext {
  readonly places: ReadonlyMap<Column, number>;
  readonly guessed: boolean;
  readonly files: KeyFiles;
  readonly problems: FleetProblem[];
  readonly warnings: FleetProblem[];
}

export interface KeyFiles {
  readonly certificate: (path: string) => Uint8Array;
  readonly sshKeys: (path: string) => string[];
}

/** Reads the files that cells name, each once. Paths are relative to `folder`. */
export function keyFilesIn(folder: string): KeyFiles {
  function cached<T>(what: string, load: (path: string, folder: string) => T): (path: string) => T {
    const known = new Map<string, T>();
    return (path) => {
      try {
        const content = known.get(path) ?? load(path, folder);
        known.set(path, content);
        return content;
      } catch (error) {
        if (!hasCode(error, 'invalid-input')) throw error;
        // Its message names the path, which may be a secret in the wrong column.
        throw invalidInput(`This names no readable file with ${what}.`, error.hint);
      }
    };
  }
  return { certificate: cached('PEM or DER', readCertificateFile), sshKeys: cached('public keys', readSshKeyFile) };
}

/** A spreadsheet may spell 5 as 5,0 or 5.00E+00. */
const priority: Reader<number> = (value, name, complain) => {
  const isNumber = value.kind === 'text' && /^[-+]?\d+([.,]\d{1,2}|([.,]\d+)?e[-+]?\d+)$/i.test(value.text);
  const plain = isNumber ? { ...value, text: String(Number(value.text.replace(',', '.'))) } : value;
  return read.integer(-999, 999)(plain, name, complain);
};

/** Reads one row's cells. An empty cell gives nothing, and so does a bad one, which is noted in `context`. */
export function readCells(
  { number: row, cells }: SheetRow,
  { places, guessed, files, problems, warnings }: CellContext,
): { device: string | undefined; code: string | undefined; profile: Profile } {
  function content(column: Column, kind: 'exact' | 'word' | 'value'): string | undefined {
    const cell = cells[places.get(column) ?? -1] ?? '';
    const text =
      kind === 'exact' ? textOf(cell) : textOf(cell).replace(/^[\s\u200b]+|(?<![\s\u200b])[\s\u200b]+$/g, '');
    if (text === '') return undefined;
    const damage = damageOf(cell, kind !== 'value');
    if (damage !== undefined) return void problems.push({ row, column, message: damage });
    const doubts = kind === 'value' ? [] : doubtsOf(cell, { guessed, isExact: kind === 'exact' });
    warnings.push(...doubts.map((message) => ({ row, column, message })));
    return text;
  }
  function value<T>(column: Column, reader: Reader<T>, kind: 'word' | 'value' = 'value'): T | undefined {
    const text = content(column, kind);
    if (text === undefined) return undefined;
    return reader({ kind: 'text', text, line: row }, 'This', (_, problem) => {
      problems.push({ row, column, message: problem.replace(/\.?$/, '.') });
    });
  }
  const exact = (column: Column): string | undefined => content(column, 'exact');
  const word = (column: Column): string | undefined => content(column, 'word');
  const certificate = read.refined(read.text, files.certificate);
  const sshKeys = read.refined(read.text, (typed) =>
    typed.split(/[\r\n]+/).flatMap((line) => (/^(ssh|ecdsa|sk)-\S+ /.test(line) ? [line.trim()] : files.sshKeys(line))),
  );

  const [ssid, ssidHex] = [exact('ssid'), value('ssidHex', read.refined(read.text, parseSsidHex), 'word')];
  if (ssid !== undefined && ssidHex && !sameBytes(utf8(ssid), ssidHex)) {
    problems.push({ row, column: 'ssidHex', message: 'This and the column ssid name different networks. Keep one.' });
  }
  return {
    device: word('device'),
    code: word('code'),
    profile: {
      ssid: ssidHex ?? ssid,
      password: exact('password'),
      security: value('security', read.oneOf(SECURITIES)),
      hidden: value('hidden', read.flag),
      priority: value('priority', priority),
      hostname: word('hostname'),
      country: word('country'),
      timezone: word('timezone'),
      setClock: value('setClock', read.flag),
      sshKeys: value('sshKeys', sshKeys),
      ipv4: { address: word('address'), gateway: word('gateway'), dns: word('dns')?.split(/[\s,;]+/) },
      enterprise: {
        method: value('method', read.oneOf(['peap', 'ttls', 'tls'])),
        identity: exact('identity'),
        anonymousIdentity: exact('anonymousIdentity'),
        phase2: value('phase2', read.oneOf(['mschapv2', 'pap', 'gtc'])),
        domain: word('domain'),
        caCertificate: value('caCertificate', certificate),
        clientCertificate: value('clientCertificate', certificate),
        privateKey: value('privateKey', certificate),
        privateKeyPassword: exact('privateKeyPassword'),
        // A column of "no" must not make every row an 802.1X one.
        insecureSkipServerVerification: value('insecureSkipServerVerification', read.flag) ? true : undefined,
      },
    },
  };
}
