// First bytes that the protocol has no use for, so that plain writes can share a connection with a session.
export const PLAIN = 0xf0;
/** Asks how many plain bytes have arrived since the last time. The answer is this byte, and the count as text. */
export const TALLY = 0xf1;
