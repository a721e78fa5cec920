import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { NuskitError } from '@nuskit/protocol';

/** `soft` is a block that software can lift, and `hard` a switch or a firmware setting. */
export type RadioBlock = 'soft' | 'hard';

const RFKILL = '/sys/class/rfkill';

function read(folder: string, name: string): string | undefined {
  try {
    return readFileSync(`${folder}/${name}`, 'utf8').trim();
  } catch {
    return undefined;
  }
}

/** The switches of one adapter, or all Bluetooth switches. A laptop's own switch takes its adapter away altogether. */
function switchesOf(id: string | undefined, root: string): string[] {
  try {
    return readdirSync(root)
      .map((name) => `${root}/${name}`)
      .filter((folder) => read(folder, 'type') === 'bluetooth' && (id === undefined || read(folder, 'name') === id));
  } catch {
    return [];
  }
}

export function radioBlock(id?: string, root = RFKILL): RadioBlock | undefined {
  const switches = switchesOf(id, root);
  return (['hard', 'soft'] as const).find((kind) => switches.some((folder) => read(folder, kind) === '1'));
}

/** Lifts soft blocks, which BlueZ never does. Says whether it lifted any: it takes root. */
export function unblockRadio(id?: string, root = RFKILL): boolean {
  const blocked = switchesOf(id, root).filter((folder) => read(folder, 'soft') === '1');
  try {
    for (const folder of blocked) writeFileSync(`${folder}/soft`, '0');
    return blocked.length > 0;
  } catch {
    return false;
  }
}

export function radioBlocked(block: RadioBlock): NuskitError {
  return block === 'hard'
    ? new NuskitError(
        'bluetooth-blocked',
        'Bluetooth is switched off in hardware.',
        "Turn on the machine's wireless switch, or enable Bluetooth in its firmware settings.",
      )
    : new NuskitError('bluetooth-blocked', 'Bluetooth is blocked by rfkill.', 'Run "sudo rfkill unblock bluetooth".');
}
