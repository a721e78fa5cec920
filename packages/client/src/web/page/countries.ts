import { countryCodes } from '@nuskit/protocol';
import { localCountry } from '../../device/country.ts';

/** Every country that a device takes, by its name. */
export function countryOptions(): HTMLOptionElement[] {
  const names = new Intl.DisplayNames('en', { type: 'region' });
  return countryCodes()
    .map((country) => new Option(names.of(country), country))
    .sort((a, b) => a.text.localeCompare(b.text));
}

/** The country that this phone seems to be in, or empty text. */
export function phoneCountry(): string {
  return localCountry(navigator.language) ?? '';
}
