import { expect, it } from 'vitest';
import { checkPage } from '../src/text/label-link.ts';

it.each([
  ['https://example.com/setup/', 'https://example.com/setup/'],
  ['https://example.com/setup', 'https://example.com/setup/'],
  ['https://example.com/v1.2?from=label', 'https://example.com/v1.2/?from=label'],
  ['https://example.com/setup/index.html', 'https://example.com/setup/index.html'],
  [`https://example.com/${'a'.repeat(100)}`, `https://example.com/${'a'.repeat(100)}/`],
  [' HTTPS://Example.com ', 'https://example.com/'],
  ['http://localhost:8080/', 'http://localhost:8080/'],
  ['http://setup.localhost', 'http://setup.localhost/'],
  ['http://127.0.0.1:8080/', 'http://127.0.0.1:8080/'],
  ['http://[::1]/', 'http://[::1]/'],
])('a label may open %s', (page, spelt) => expect(checkPage(page)).toBe(spelt));

it.each([
  ['http://example.com/setup/', /Bluetooth only on https/],
  ['HTTP://192.168.1.5/', /Bluetooth only on https/],
  ['http://pole-7.local/', /Bluetooth only on https/],
  ['http://localhost.example.com/', /Bluetooth only on https/],
  ['http://127.0.0.1.example.com/', /Bluetooth only on https/],
  ['example.com/setup', /must be an https address/],
  ['file:///setup/index.html', /must be an https address/],
  ['https://me:hunter2@example.com/', /no user name or password/],
  [`https://example.com/${'a'.repeat(120)}`, /120 characters/],
])('a label may not open %s', (page, why) =>
  expect(() => checkPage(page)).toThrow(
    expect.objectContaining({ code: 'invalid-input', message: expect.stringMatching(why) }),
  ),
);
