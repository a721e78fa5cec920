// Each profile that nuskit makes has a UUID that spells out who made it, and in which change. So a new process can
// undo or finish a change from its id alone, and the mark survives tools such as netplan that rewrite profiles.
// This is a stored format. Another layout must take another prefix.
import { sha256 } from '@noble/hashes/sha2.js';
import { toHex, utf8 } from '@nuskit/protocol';

/** "nusk" in ASCII. */
const PREFIX = '6e75736b';
const LAYOUT = new RegExp(`^${PREFIX}-[0-9a-f]{4}-8[0-9a-f]{3}-8[0-9a-f]{3}-[0-9a-f]{12}$`);

/** What the ids of all the profiles of one change start with. */
export function changePrefix(changeId: string): string {
  const hash = toHex(sha256(utf8(changeId)));
  return `${PREFIX}-${hash.slice(0, 4)}-8${hash.slice(4, 7)}-8${hash.slice(7, 10)}-${hash.slice(10, 19)}`;
}

/** Index 0 is the network that the change joins, and its standby networks follow. */
export function profileId(changeId: string, index: number): string {
  return changePrefix(changeId) + index.toString(16).padStart(3, '0');
}

export function joinedProfileId(prefix: string): string {
  return `${prefix}000`;
}

export function isProfileId(text: string): boolean {
  return LAYOUT.test(text);
}
