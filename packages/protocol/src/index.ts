// What the other packages may use. src/entries/protocol.ts chooses what users get.
export * from './bytes.ts';
export * from './errors.ts';
export * from './link/link.ts';
export * from './link/nus.ts';
export * from './messages/wifi.ts';
export * from './text/printable.ts';
export * from './text/ssid.ts';
export * from './time/abort.ts';
export * from './time/clock.ts';
