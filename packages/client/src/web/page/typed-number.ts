import type { Advice } from './wording.ts';

/** A double holds any number of this many digits. */
const MAX_DIGITS = 15;
/** 1,250 is over a thousand in some countries, and just over one in others. */
const LIKE_THOUSANDS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads a number with a decimal point or comma. The complaint's message goes after the field's name. */
export function readNumber(typed: string, locale: string): number | Advice {
  const text = typed.replace('\u2212', '-');
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) {
    return { message: 'is not a number.', hint: 'Use digits only, such as 12 or 2.5.' };
  }
  if (LIKE_THOUSANDS.test(text) && (text.includes(',') || (0.5).toLocaleString(locale).includes(','))) {
    return { message: 'can be read in two ways.', hint: `Write ${text.replace(/[.,]/, '')}, or ${text}0.` };
  }
  if (text.replace(/\D/g, '').replace(/^0+/, '').length > MAX_DIGITS) {
    return { message: 'has too many digits.', hint: `Keep it to ${MAX_DIGITS}.` };
  }
  return Number(text.replace(',', '.'));
}

/** Text that `readNumber` reads as this number in any locale. */
export function spellNumber(value: number): string {
  const text = value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: MAX_DIGITS });
  return LIKE_THOUSANDS.test(text) ? `${text}0` : text;
}
