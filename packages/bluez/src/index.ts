// What the other packages may use. src/entries/bluez.ts chooses what users get.
export { Bus, connectBus, type BusOptions, type Call, type CallOptions } from './dbus/bus.ts';
export type { ExportOptions, Interface, Method } from './dbus/exported-objects.ts';
export { ObjectMirror, type ObjectEvent } from './dbus/object-mirror.ts';
export { RemoteInterface } from './dbus/remote-interface.ts';
export type { Signal, SignalRule } from './dbus/signal-rule.ts';
export { DBusError, isDBusError, plain, variant, Variant, type Properties, type Variants } from './dbus/values.ts';
