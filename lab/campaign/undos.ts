// Undos that fail, and what must hold in spite of them.
import assert from 'node:assert/strict';
import { NuskitError } from '@nuskit/protocol';

/** The parts of a change that an undo can fail to put back, and the fields of the device's state that each covers. */
export const UNDOS = {
  hostname: ['hostname'],
  wifi: ['ssid', 'saved'],
  sshKeys: ['hasKey'],
  sshd: ['sshd'],
  user: ['hasUser'],
};

/** Makes the backends refuse each undo, or `settle`, for which `refuses(name)` is true. */
export function refuseUndos({ network, system }, refuses) {
  function guard(name, owner, method, isUndo = () => true) {
    const real = owner[method].bind(owner);
    owner[method] = async (...args) => {
      if (isUndo(...args) && refuses(name)) throw new NuskitError('backend-failed', `No way back for ${name}.`, '');
      return real(...args);
    };
  }
  // As hostnamed does with a name such as sensor_01.
  guard('hostname', system.hostname, 'set', (name) => name === 'simulated');
  guard('wifi', network, 'revert');
  guard('settle', network, 'settle');
  guard('sshKeys', system.sshKeys, 'remove');
  const { logins } = system;
  system.logins = async () => {
    const opened = await logins();
    guard('sshd', opened, 'restoreSshd');
    guard('user', opened, 'undoAccount');
    return opened;
  };
}

/** Whatever differs from the old state is named by the device's status, and by its error if that reached the client. */
export function assertOldOrReported(state, old, { warnings = [], error }) {
  for (const [name, fields] of Object.entries(UNDOS)) {
    const isReported = warnings.some(({ code, message }) => code === 'not-restored' && message.includes(` ${name} `));
    if (!isReported)
      for (const field of fields) assert.deepEqual(state[field], old[field], `${field} was left changed`);
    else if (['wrong-password', 'storage-failed', 'interrupted'].includes(error.code)) {
      assert.ok(error.details?.notRestored.includes(name), `${error.code} does not say that ${name} was left changed`);
    }
  }
}
