import { invalidInput } from '../errors.ts';
import { formatSetupCode, normaliseSetupCode } from '../session/setup-code.ts';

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

export function isLabelLink(text: string): boolean {
  return /^\s*(nuskit:|https?:\/\/)/i.test(text);
}

/** Reads a label's link. Its errors never repeat the link, which holds the code. */
export function parseLabelLink(link: string): Label {
  const fragment = new URLSearchParams(/#(.*)/s.exec(link.trim())?.[1]);
  const fields = new Map(Array.from(fragment, ([key, value]) => [key.toLowerCase(), value]));
  const [name, code] = [fields.get('name'), fields.get('code')];
  if (name && code) return { name, code: normaliseSetupCode(code) };
  throw invalidInput(
    `The label's link has no ${name ? 'setup code' : 'device name'}.`,
    'It ends like #name=NAME&code=CODE. In a shell, put it in quotes, or pass - and give it on standard input.',
  );
}
