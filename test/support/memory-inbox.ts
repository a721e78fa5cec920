import { createHash } from 'node:crypto';
import { NuskitError, toHex } from '@nuskit/protocol';

/** A `FileInbox` with no disk, for virtual time, which does not wait for one. `files` has what arrived. */
export function memoryInbox() {
  const files = new Map();
  const [staged, backups] = [new Map(), new Map()];
  let upload;
  const staging = {
    async plan({ name, sha256 }, tag) {
      if (!staged.has(toHex(sha256))) throw new NuskitError('file-refused', 'It is not staged.', '');
      return { path: name, tag };
    },
    async place({ sha256 }, { path, tag }) {
      if (!backups.has(tag)) backups.set(tag, files.get(path));
      files.set(path, staged.get(toHex(sha256)));
    },
    async restore({ path, tag }) {
      if (backups.get(tag)) files.set(path, backups.get(tag));
      else if (backups.has(tag)) files.delete(path);
      backups.delete(tag);
    },
    keep: async ({ tag }) => void backups.delete(tag),
    async discard(some) {
      for (const hash of some?.map(({ sha256 }) => toHex(sha256)) ?? [...staged.keys()]) staged.delete(hash);
    },
  };
  return {
    files,
    staged,
    backups,
    hasStagedFiles: () => staged.size > 0,
    staging: async () => staging,
    async begin({ name, size, sha256, staged: isStaged }) {
      if (upload?.hash !== toHex(sha256)) upload = { hash: toHex(sha256), bytes: new Uint8Array(size), received: 0 };
      Object.assign(upload, { name, isStaged });
      return upload.received;
    },
    async write(offset, data) {
      if (!upload || offset > upload.received) throw new NuskitError('invalid-request', 'Out of step.', '');
      upload.bytes.set(data, offset);
      upload.received = Math.max(upload.received, offset + data.length);
    },
    async finish() {
      const { name, bytes, hash, isStaged } = upload;
      upload = undefined;
      // Not `file-corrupt`, which the client would mend by sending again: here a wrong byte must show.
      if (createHash('sha256').update(bytes).digest('hex') !== hash) throw new Error('a wrong byte was delivered');
      if (isStaged) staged.set(hash, bytes);
      else files.set(name, bytes);
      return name;
    },
    async suspend() {},
  };
}
