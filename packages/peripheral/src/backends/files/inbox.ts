import { NuskitError, type EnterpriseSettings, type FileToPlace, type ParamsOf } from '@nuskit/protocol';

/** Where a pushed file goes: a configured folder, and the path inside it. */
export interface Destination {
  readonly root: string;
  readonly subfolders: readonly string[];
  readonly fileName: string;
}

/** Where a change puts a file. It is stored in the ledger. */
export interface Placement extends Destination {
  readonly path: string;
  /** Tells this change's backup of the old file from any other. */
  readonly tag: string;
  /** How many of the folders above the file the change makes. */
  readonly newFolders: number;
}

/** Files that were pushed for a change. `restore` and `keep` are safe to repeat, however far `place` had got. */
export interface Staging {
  /** Checks that the file is staged and can be put in place. Changes nothing. */
  plan(file: FileToPlace, tag: string): Promise<Placement>;
  /** Puts the file in place, and keeps a backup of the file that it replaces. */
  place(file: FileToPlace, placement: Placement): Promise<void>;
  /** Puts back what was there before `place`. */
  restore(placement: Placement): Promise<void>;
  /** Removes the backup. */
  keep(placement: Placement): Promise<void>;
  /** Removes these staged files, or all of them. Never rejects. */
  discard(files?: readonly FileToPlace[]): Promise<void>;
}

/** What a private key on the device is checked against. */
export type KeyChecks = Pick<EnterpriseSettings, 'clientCertificate' | 'privateKeyPassword'>;

/** Receives one pushed file at a time. Calls take effect in the order in which they are made. */
export interface FileInbox {
  /** Starts a file, or goes on with it. Gives how many of its bytes are already here. */
  begin(file: ParamsOf<'push.begin'>): Promise<number>;
  /** May repeat bytes that are already here, but not leave a gap. */
  write(offset: number, data: Uint8Array): Promise<void>;
  /** Checks the hash, puts the file in place, and gives its path. */
  finish(): Promise<string>;
  /** Lets go of the file, and keeps what has arrived. Never rejects. */
  suspend(): Promise<void>;
  hasStagedFiles(): boolean;
  /** Loaded on first use, since an idle agent has no need of it. */
  staging(): Promise<Staging>;
  /** Gives the private key in the file `name`. Refuses with `file-refused` unless the key opens and fits. */
  readKey(name: string, checks: KeyChecks): Promise<Uint8Array>;
}

function refuse(): Promise<never> {
  return Promise.reject(new NuskitError('not-permitted', 'This device takes no files.', 'Give its agent a folder.'));
}

export const noFiles: FileInbox = {
  begin: refuse,
  write: refuse,
  finish: refuse,
  suspend: () => Promise.resolve(),
  hasStagedFiles: () => false,
  staging: refuse,
  readKey: refuse,
};
