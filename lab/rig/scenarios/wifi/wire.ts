// JSON lines that can carry bytes, between remote-backend.ts and backend-server.ts.
export function encode(message: object): string {
  const replacer = function (key: string, value: unknown) {
    return this[key] instanceof Uint8Array ? { hex: Buffer.from(this[key]).toString('hex') } : value;
  };
  return `${JSON.stringify(message, replacer)}\n`;
}

export function decode(line: string) {
  return JSON.parse(line, (_key, value) =>
    typeof value?.hex === 'string' ? new Uint8Array(Buffer.from(value.hex, 'hex')) : value,
  );
}
