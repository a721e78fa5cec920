import { encode } from 'uqr';

const BLACK_ON_WHITE = '\u001b[30;107m';
const PLAIN = '\u001b[0m';

/** A QR code as lines for a terminal. It sets its own colours, since many readers refuse light on dark. */
export function terminalQr(text: string): string {
  const { data: rows } = encode(text, { ecc: 'M', border: 4 });
  let drawn = '';
  for (let top = 0; top < rows.length; top += 2) {
    const cells = rows[top]?.map((isDark, at) => ' ▀▄█'.charAt(Number(isDark) + 2 * Number(rows[top + 1]?.[at] ?? 0)));
    drawn += `${BLACK_ON_WHITE}${cells?.join('') ?? ''}${PLAIN}\n`;
  }
  return drawn;
}
