// Certificates and keys go to the daemons as files, because NetworkManager shows a profile's blobs to every user.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { EnterpriseSettings } from '@nuskit/protocol';
import { removeDurably } from '../../../host/durable-file.ts';
import { flush, namesIn } from './disk.ts';
import { asStorageFailure } from './failures.ts';

const KINDS = ['caCertificate', 'clientCertificate', 'privateKey'] as const;
const FOLDER = 'certificates';

export type CertificateFiles = Partial<Record<(typeof KINDS)[number], string>>;

/** Writes a profile's certificates, readable by their owner alone, and gives their paths. */
export async function storeCertificates(
  stateDir: string,
  profileId: string,
  enterprise: EnterpriseSettings | undefined,
): Promise<CertificateFiles> {
  const folder = join(stateDir, FOLDER);
  const files: CertificateFiles = {};
  for (const kind of KINDS) {
    const content = enterprise?.[kind];
    if (!content) continue;
    const isPem = Buffer.from(content).includes('-----BEGIN ');
    const path = join(folder, `${profileId}-${kind}.${isPem ? 'pem' : 'der'}`);
    await mkdir(folder, { recursive: true, mode: 0o700 }).catch(asStorageFailure);
    await writeFile(path, content, { mode: 0o600 }).catch(asStorageFailure);
    files[kind] = path;
  }
  const written = Object.values(files);
  if (written.length > 0) await flush([...written, folder]);
  return files;
}

/** Removes the certificates of the profiles whose id starts with `prefix`. */
export async function removeCertificates(stateDir: string, prefix: string): Promise<void> {
  const folder = join(stateDir, FOLDER);
  for (const name of await namesIn(folder)) if (name.startsWith(prefix)) await removeDurably(join(folder, name));
}
