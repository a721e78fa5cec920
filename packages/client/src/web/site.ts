import { once } from 'node:events';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { invalidInput, messageOf, quoted } from '@nuskit/protocol';

/** The files of the built page, by their paths. The index comes last. */
export type Site = ReadonlyMap<string, Buffer>;

const INDEX = 'index.html';
const LOOPBACK = '127.0.0.1';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};
/** The rest of the policy is in the page itself, so that it holds on any host. A page cannot state this part. */
const HEADERS = {
  'content-security-policy': "frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-cache',
};

export async function readSite(folder: URL): Promise<Site> {
  const paths = [...(await readdir(new URL('assets', folder))).map((name) => `assets/${name}`), INDEX];
  return new Map(await Promise.all(paths.map(async (path) => [path, await readFile(new URL(path, folder))] as const)));
}

/** Leaves whatever else is in the folder. */
export async function writeSite(site: Site, folder: string, { force }: { force: boolean }): Promise<void> {
  const index = await readFile(join(folder, INDEX)).catch(() => undefined);
  if (index && !force && !site.get(INDEX)?.equals(index)) {
    throw invalidInput(`${quoted(folder)} already has another ${INDEX}.`, 'Choose another folder, or add --force.');
  }
  try {
    await mkdir(join(folder, 'assets'), { recursive: true });
    for (const [path, content] of site) await writeFile(join(folder, path), content);
  } catch (error) {
    throw invalidInput(
      `Cannot write to ${quoted(folder)}: ${messageOf(error)}.`,
      'Choose a folder that you may write.',
    );
  }
}

/** Serves from memory, so no request can name a file on the disk, and to this computer only. */
export async function serveSite(site: Site, port: number): Promise<{ url: string; close: () => void }> {
  const server = createServer(({ method, url = '' }, response) => {
    const path = url.replace(/^\/|\?.*/gs, '') || INDEX;
    const content = site.get(path);
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { allow: 'GET, HEAD' }).end();
    else if (!content) response.writeHead(404).end('Not found\n');
    else {
      const type = `${TYPES[extname(path)] ?? 'text/plain'}; charset=utf-8`;
      response.writeHead(200, { ...HEADERS, 'content-type': type }).end(content);
    }
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const why = messageOf(error).includes('EADDRINUSE') ? 'another program uses it' : messageOf(error);
    throw invalidInput(`Cannot serve on port ${port}: ${why}.`, 'Choose another, or leave out --port.');
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
