// What the other packages may use. None of it is public.
export { Bus, connectBus, type BusOptions, type Call, type CallOptions } from './bus.ts';
export type { ExportOptions, Interface, Method } from './exported-objects.ts';
export { ObjectMirror, type ObjectEvent } from './object-mirror.ts';
export { RemoteInterface } from './remote-interface.ts';
export type { Signal, SignalRule } from './signal-rule.ts';
export { DBusError, ignoring, isDBusError, plain, variant, Variant, type Properties, type Variants } from './values.ts';
export type { OpenTransport } from './transport.ts';
