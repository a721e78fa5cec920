// The page opens no bundles, and a device would take one for a certificate and fail to join with no clear reason.
import type { Advice } from './wording.ts';

const [INTEGER, IDENTIFIER, SEQUENCE] = [0x02, 0x06, 0x30];
/** A whole request must fit in 64 KiB. */
const MAX_BYTES = 48 * 1024;
const PKCS12 = 'a PKCS#12 bundle (.p12 or .pfx)';
const PKCS7 = 'a PKCS#7 bundle (.p7b)';
const KEY = 'a private key';
const CERTIFICATE = 'a certificate';

/** The bytes of a certificate or a key, or why the file will not do for the field. */
export async function readCredential(file: File, field: string): Promise<Uint8Array | Advice> {
  const content = file.size > MAX_BYTES ? undefined : await file.arrayBuffer().catch(() => undefined);
  if (!content) {
    return { field, message: 'That file cannot be used.', hint: 'Choose a PEM or DER file of up to 48 KiB.' };
  }
  const bytes = new Uint8Array(content);
  const wanted = field === 'privateKey' ? KEY : CERTIFICATE;
  const kinds = kindsIn(bytes);
  if (/\.(p12|pfx)$/i.test(file.name) && kinds.length === 0) kinds.push(PKCS12);
  if (/\.p7[bc]$/i.test(file.name) && kinds.length === 0) kinds.push(PKCS7);
  const bundle = kinds.find((kind) => kind === PKCS12 || kind === PKCS7);
  if (bundle !== undefined) {
    const hint = `Ask whoever runs the network for ${wanted} as a PEM file, or use the nuskit command, which opens bundles.`;
    return { field, message: `"${file.name}" is ${bundle}, which this page cannot open.`, hint };
  }
  // The library's own checks refuse a file that is neither PEM nor DER.
  if (kinds.length === 0 || kinds.includes(wanted)) return bytes;
  return { field, message: `"${file.name}" is ${kinds[0] ?? ''}.`, hint: `Choose the file with ${wanted}.` };
}

function kindsIn(bytes: Uint8Array): string[] {
  const blocks = [...new TextDecoder().decode(bytes).matchAll(/-----BEGIN ([\w #]+)-----\s*([\w+/]{16})?/g)];
  const kinds = blocks.map(([, label = '', start = '']) => {
    if (label.endsWith('PRIVATE KEY')) return KEY;
    // Windows labels a PKCS#7 bundle CERTIFICATE, so the content decides.
    const kind = derKind(Uint8Array.from(atob(start.replaceAll('_', '/')), (byte) => byte.charCodeAt(0)));
    return /CERTIFICATE$|PKCS|CMS/.test(label) ? kind : undefined;
  });
  return (blocks.length > 0 ? kinds : [derKind(bytes)]).filter((kind) => kind !== undefined);
}

/** The first value inside the outer sequence tells the formats apart. */
function derKind(der: Uint8Array): string | undefined {
  const contentOf = (at: number): number => at + 2 + Math.max(0, (der[at + 1] ?? 0) - 0x80);
  if (der[0] !== SEQUENCE) return undefined;
  const [tag, first] = [der[contentOf(0)], der[contentOf(contentOf(0))]];
  if (tag === IDENTIFIER) return PKCS7;
  if (tag === INTEGER) return first === 3 ? PKCS12 : KEY;
  if (tag === SEQUENCE) return first === IDENTIFIER ? KEY : CERTIFICATE;
  return undefined;
}
