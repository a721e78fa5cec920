import { textArgument } from '../primitives/arguments.ts';
import { fromHex, fromUtf8 } from '../primitives/bytes.ts';
import { invalidInput } from '../primitives/errors.ts';
import { formatSetupCode, normaliseSetupCode } from '../session/setup-code.ts';

const MAX_PAGE_LENGTH = 120;
/** The hosts that browsers trust without https. */
const LOCAL_HOST = /^((.+\.)?localhost\.?|127(\.\d+){3}|\[::1\])$/;

/** A path that ends in a slash, or in a page's own file. Any other names a folder, without its slash. */
const COMPLETE_PATH = /(\/|\/index|\.(s?html?|php|aspx?))$/i;

/** What a device's label says. */
export interface Label {
  readonly name: string;
  readonly code: string;
}

/**
 * The link in a label's QR code. With `page`, the address of a hosted web page, a phone's camera opens it there.
 * The code is in the fragment, which a browser sends to no server.
 */
export function formatLabelLink({ name, code }: Label, page = 'nuskit:'): string {
  return `${page.replace(/#.*/s, '')}#name=${encodeURIComponent(name)}&code=${formatSetupCode(code)}`;
}

/** Checks the address of the hosted page that a label is to open, and gives it in its usual spelling. */
export function checkPage(page: string): string {
  const url = URL.canParse(page) ? new URL(page) : undefined;
  // A host redirects to the slash, but a phone with no signal cannot ask it, and finds no offline copy without one.
  if (url && !COMPLETE_PATH.test(url.pathname)) url.pathname += '/';
  // That slash does not count, so that no address is refused for it.
  const length = (url?.href.length ?? 0) - Number(url?.pathname.endsWith('/'));
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || length > MAX_PAGE_LENGTH) {
    throw invalidInput(
      `The page must be an https address of up to ${MAX_PAGE_LENGTH} characters, with no user name or password in it.`,
      'Write it like https://example.com/setup/. A short address gives a QR code that is easier to scan.',
    );
  }
  if (url.protocol === 'https:' || LOCAL_HOST.test(url.hostname)) return url.href;
  throw invalidInput(
    'The address of the page starts with http://, and browsers allow Bluetooth only on https:// and on localhost.',
    'Publish the page on a host with https, and give that address.',
  );
}

export function isLabelLink(text: string): boolean {
  return /^\s*(nuskit:|https?:\/\/)/i.test(text);
}

/** As `URLSearchParams` would, which React Native has only in part. */
function decoded(text: string): string {
  const spelled = (escapes: string): string => fromUtf8(fromHex(escapes.replaceAll('%', ''))) ?? '\ufffd';
  return text.replaceAll('+', ' ').replace(/(?:%[\da-f]{2})+/gi, spelled);
}

/** Reads a label's link. Its errors never repeat the link, which holds the code. */
export function parseLabelLink(link: string): Label {
  const fragment = /#\??(.*)/s.exec(textArgument(link, "A label's link").trim())?.[1] ?? '';
  const pairs = fragment.split('&').map((pair) => pair.split(/=(.*)/s).map(decoded));
  const fields = new Map(pairs.map(([key = '', value]) => [key.toLowerCase(), value]));
  const [name, code] = [fields.get('name'), fields.get('code')];
  if (name && code) return { name, code: normaliseSetupCode(code) };
  throw invalidInput(
    `The label's link has no ${name ? 'setup code' : 'device name'}.`,
    'It ends like #name=NAME&code=CODE. In a shell, put it in quotes, or pass - and give it on standard input.',
  );
}
