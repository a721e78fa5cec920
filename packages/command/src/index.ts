export * from './files/document.ts';
export * from './files/read.ts';
export * as read from './files/readers.ts';
export * from './files/text.ts';
export * from './output.ts';
export * from './program.ts';
export * from './ssid-hex.ts';
export * from './terminal-qr.ts';
export * from './checkup.ts';
