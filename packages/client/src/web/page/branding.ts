// What page.json changes about the page's look.
import { fromHex, invalidInput, NuskitError } from '@nuskit/protocol';
import { parseSettings, SETTINGS_FILE, type PageSettings } from '../settings.ts';
import { element, setText } from './elements.ts';

const LOAD_MS = 20_000;
/** The relative luminance at which text in the colour has a contrast of 4.5 on each of the theme's backgrounds. */
const BRIGHTEST_ON_LIGHT = 0.135;
const DARKEST_ON_DARK = 0.36;

/** Throws unless the file itself arrives: a missing one cannot be told from a host's bad moment, and may hold a form. */
export async function loadSettings(): Promise<PageSettings> {
  // With no service worker, the browser's cache would give an old file.
  const request = { cache: 'no-cache', signal: AbortSignal.timeout(LOAD_MS) } as const;
  const response = await fetch(SETTINGS_FILE, request).catch(() => undefined);
  const text = await response?.text().catch(() => undefined);
  if (!response || text === undefined) {
    throw new NuskitError('timeout', `${SETTINGS_FILE} did not load.`, 'Check your connection.');
  }
  if (response.ok && !text.trimStart().startsWith('<')) return parseSettings(text);
  throw invalidInput(
    `The site gave ${response.ok ? 'a web page' : `error ${response.status}`} in place of ${SETTINGS_FILE}.`,
    'Try again in a minute. If you publish this page, check that the file is beside index.html.',
  );
}

export function applyBranding({ title, logo, colour }: PageSettings): void {
  if (title !== undefined) {
    document.title = title;
    setText('title', title);
  }
  if (logo !== undefined) {
    const image = element('#logo', HTMLImageElement);
    image.addEventListener('error', () => (image.hidden = true));
    image.src = element('link[rel=icon]', HTMLLinkElement).href = logo;
  }
  if (colour !== undefined) {
    const { style, classList } = document.documentElement;
    const rgb = [...fromHex(colour.slice(1).replace(/^(.)(.)(.)$/, '$1$1$2$2$3$3'))];
    style.setProperty('--brand', colour);
    style.setProperty(
      '--brand-on-light',
      mixUntil(rgb, 0, (light) => light <= BRIGHTEST_ON_LIGHT),
    );
    style.setProperty(
      '--brand-on-dark',
      mixUntil(rgb, 255, (light) => light >= DARKEST_ON_DARK),
    );
    classList.add('branded');
  }
}

/** Mixes in as little black or white as makes the colour readable. */
function mixUntil(rgb: readonly number[], towards: number, isReadable: (luminance: number) => boolean): string {
  for (let share = 0; ; share += 0.02) {
    const mixed = rgb.map((channel) => Math.round(channel + (towards - channel) * share));
    if (isReadable(luminanceOf(mixed))) return `rgb(${mixed.join(' ')})`;
  }
}

/** As WCAG defines it. */
function luminanceOf(rgb: readonly number[]): number {
  const [red = 0, green = 0, blue = 0] = rgb.map((channel) =>
    channel <= 10 ? channel / 255 / 12.92 : ((channel / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
