// First bytes that the protocol has no use for, so that plain writes can share a connection with a session.
export const PLAIN = 0xf0;
/** Asks how many plain bytes have arrived in all. The answer is the question, and the count as text. */
export const TALLY = 0xf1;

/** The same link, which outlasts each session on it. A session would starve behind the plain writes. */
export function keptOpen(link) {
  const close = () => Promise.resolve();
  return new Proxy(link, {
    get: (_, key) => (key === 'close' ? close : typeof link[key] === 'function' ? link[key].bind(link) : link[key]),
  });
}
