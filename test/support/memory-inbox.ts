import { createHash } from 'node:crypto';
import { NuskitError, toHex } from '@nuskit/protocol';

/** A `FileInbox` with no disk, for virtual time, which does not wait for one. `files` has what arrived. */
export function memoryInbox() {
  const files = new Map();
  let upload;
  return {
    files,
    async begin({ name, size, sha256 }) {
      if (upload?.hash !== toHex(sha256)) upload = { hash: toHex(sha256), bytes: new Uint8Array(size), received: 0 };
      upload.name = name;
      return upload.received;
    },
    async write(offset, data) {
      if (!upload || offset > upload.received) throw new NuskitError('invalid-request', 'Out of step.', '');
      upload.bytes.set(data, offset);
      upload.received = Math.max(upload.received, offset + data.length);
    },
    async finish() {
      const { name, bytes, hash } = upload;
      upload = undefined;
      // Not `file-corrupt`, which the client would mend by sending again: here a wrong byte must show.
      if (createHash('sha256').update(bytes).digest('hex') !== hash) throw new Error('a wrong byte was delivered');
      files.set(name, bytes);
      return name;
    },
    async suspend() {},
  };
}
