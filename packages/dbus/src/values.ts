/** A value with its D-Bus type. */
export class Variant {
  readonly signature: string;
  readonly value: unknown;

  constructor(signature: string, value: unknown) {
    this.signature = signature;
    this.value = value;
  }
}

/** An `a{sv}` to send. Entries that are undefined are left out. */
export type Variants = Readonly<Record<string, Variant | undefined>>;

/** An `a{sv}` that was received, without its variants. */
export type Properties = Readonly<Record<string, unknown>>;

/** Gives nothing for an undefined value, so that optional entries of a dictionary need no `if`. */
export function variant(signature: string, value: string | number | bigint | boolean | object): Variant;
export function variant(signature: string, value: unknown): Variant | undefined;
export function variant(signature: string, value: unknown): Variant | undefined {
  return value === undefined ? undefined : new Variant(signature, value);
}

/** A received value with every variant, at any depth, replaced by what it holds. */
export function plain(value: unknown): unknown {
  if (value instanceof Variant) return plain(value.value);
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, plain(entry)]));
}

/** An error reply. Throw one from an exported method to send it. */
export class DBusError extends Error {
  override readonly name = 'DBusError';
  /** Such as `org.bluez.Error.InProgress`. */
  readonly errorName: string;

  constructor(errorName: string, message: string) {
    super(message || errorName);
    this.errorName = errorName;
  }
}

/** Whether `error` is an error reply with one of `names`, given whole or by the last part, as in `AccessDenied`. */
export function isDBusError<Name extends string>(
  error: unknown,
  ...names: Name[]
): error is DBusError & { errorName: `${string}${Name}` } {
  return error instanceof DBusError && names.some((name) => `.${error.errorName}`.endsWith(`.${name}`));
}

/** For the `catch` of a call: gives nothing for these errors of D-Bus, and throws any other. */
export function ignoring(...names: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!isDBusError(error, ...names)) throw error;
  };
}

export const DBUS = 'org.freedesktop.DBus';
export const PROPERTIES = `${DBUS}.Properties`;
export const OBJECT_MANAGER = `${DBUS}.ObjectManager`;
