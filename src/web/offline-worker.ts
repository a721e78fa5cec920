// The service worker, which keeps the page's own files for a site with no signal. It never sees a code: that is in the
// fragment, and no request of a visitor's is stored.

/** The build fills these in. */
declare const ASSETS: readonly string[];
declare const VERSION: string;

interface WorkerEvent {
  readonly request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

/** TypeScript has either the types of a page or those of a worker. */
const worker = self as unknown as {
  readonly registration: { readonly scope: string };
  readonly clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: 'install' | 'activate' | 'fetch', listener: (event: WorkerEvent) => void): void;
};

const INDEX = 'index.html';
const SETTINGS = 'page.json';
/** With one bar of signal, a request hangs and does not fail. */
const PATIENCE_MS = 3000;
const { scope } = worker.registration;
const FAMILY = `nuskit ${scope} `;
const openCache = (): Promise<Cache> => caches.open(FAMILY + VERSION);

/** Whether the text can be that file. A host may answer for any path with a page of its own, and call that a success. */
function canBe(path: string, text: string): boolean {
  if (path === INDEX) return ASSETS.some((asset) => text.includes(asset));
  return path === SETTINGS ? /^\s*[^\s<]/.test(text) : !/^\s*<(!doctype )?html/i.test(text);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Fetches a file of the page, and keeps it. Throws if the host gives anything else, so that the good copy stays. */
async function keep(path: string): Promise<Response> {
  const fetched = await fetch(path, { cache: path.startsWith('assets/') ? 'default' : 'no-cache' });
  const body = await fetched.blob();
  const text = await body.text();
  if (!fetched.ok || !canBe(path, text)) throw new Error(`${path}: ${fetched.status}`);
  // A copy, since a browser refuses a page that came by a redirect, as index.html does on some hosts.
  const response = new Response(body, fetched);
  // The page gets broken settings, so that it can tell their maker what is wrong.
  if (path !== SETTINGS || isJson(text)) await (await openCache()).put(path, response.clone());
  return response;
}

async function kept(path: string): Promise<Response | undefined> {
  return (await openCache()).match(path, { ignoreVary: true });
}

async function logoPath(): Promise<string | undefined> {
  const settings = (await (await kept(SETTINGS))?.json().catch(() => undefined)) as { logo?: string } | undefined;
  return settings?.logo;
}

/** The host's answer if it comes soon, so that a change shows at once, and otherwise the one that is kept. */
async function freshOrKept(path: string, fetching: Promise<Response>): Promise<Response> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetching.catch(() => undefined), late]);
  return fresh && fresh.status < 400 ? fresh : ((await kept(path)) ?? fetching.catch(() => fetch(path)));
}

async function install(): Promise<void> {
  await Promise.all([INDEX, SETTINGS, ...ASSETS].map(keep));
  const logo = await logoPath();
  if (logo) await keep(logo).catch(() => undefined);
  await worker.skipWaiting();
}

async function activate(): Promise<void> {
  const stale = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== FAMILY + VERSION);
  await Promise.all(stale.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** Gives nothing for what is not the page's, since the folder may hold other things. */
function answer(request: Request): Promise<Response> | undefined {
  if (request.method !== 'GET' || !request.url.startsWith(scope)) return undefined;
  const path = request.url.slice(scope.length).replace(/[?#].*/s, '');
  // A newer index is not kept: it comes with its own assets, when its worker installs.
  if (path === '' || path === INDEX) return freshOrKept(INDEX, fetch(request));
  if (path === SETTINGS) return freshOrKept(path, keep(path));
  if (/^assets\/\w+-[A-Z\d]{8}\.\w+$/.test(path)) return kept(path).then((found) => found ?? keep(path));
  if (request.destination !== 'image') return undefined;
  return logoPath().then((logo) => (path === logo ? freshOrKept(path, keep(path)) : fetch(request)));
}

worker.addEventListener('install', (event) => event.waitUntil(install()));
worker.addEventListener('activate', (event) => event.waitUntil(activate()));
worker.addEventListener('fetch', (event) => {
  const response = answer(event.request);
  if (response) event.respondWith(response);
});
