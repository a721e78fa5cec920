import { Alarm, sameBytes, type Clock, type Handlers } from '@nuskit/protocol';
import type { FileInbox } from '../backends/files/inbox.ts';
import type { Device } from './device.ts';
import type { Provisioner } from './provisioning/provisioner.ts';

/** How long staged files wait for their change, from the last byte that arrived. */
const STAGED_FILES_MS = 10 * 60_000;

interface FileRequests {
  readonly handlers: Pick<Handlers, 'push.begin' | 'push.data' | 'push.end'>;
  /** Resolves when no file is being put in place. */
  idle(): Promise<unknown>;
  close(): void;
}

/** Serves pushes, and removes the files that were staged for a change that never came. */
export function fileRequests(parts: {
  files: FileInbox;
  device: Device;
  provisioner: Provisioner;
  clock: Clock;
}): FileRequests {
  const { files, device, provisioner, clock } = parts;
  /** For a client that lost the reply to its `push.end`, so that it need not send the file again. */
  let latestPush: { readonly requestId: Uint8Array; readonly path: Promise<string> } | undefined;
  let latestEnd: Promise<string> | undefined;
  let isStaging = false;
  const expiry = new Alarm(clock, () => {
    void provisioner.exclusively(async () => {
      if (!expiry.isSet) await (await files.staging()).discard();
    });
  });
  if (files.hasStagedFiles()) expiry.set(STAGED_FILES_MS);

  return {
    handlers: {
      async 'push.begin'({ requestId, ...file }) {
        device.requirePermission('files');
        isStaging = file.staged === true;
        if (isStaging) expiry.set(STAGED_FILES_MS);
        const earlier = requestId && latestPush && sameBytes(requestId, latestPush.requestId) ? latestPush : undefined;
        const path = earlier && (await earlier.path.catch(() => undefined));
        return path === undefined ? { offset: await files.begin(file) } : { offset: file.size, path };
      },
      async 'push.data'({ offset, data }) {
        if (isStaging) expiry.set(STAGED_FILES_MS);
        await files.write(offset, data);
        return {};
      },
      async 'push.end'({ requestId }) {
        const path = (latestEnd = files.finish());
        latestPush = requestId && { requestId, path };
        return { path: await path };
      },
    },
    idle: () => Promise.allSettled([latestEnd]),
    close: () => expiry.clear(),
  };
}
