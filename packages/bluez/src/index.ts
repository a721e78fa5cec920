// What the other packages may use.
export * from './public.ts';
export { MAIN_CONF, parseMainConf, type MainConfLine } from './adapter/main-conf.ts';
export { restoreSettings, saveSettings, stayDiscoverable, type SavedSettings } from './adapter/saved-settings.ts';
export { diagnoseBluetooth } from './diagnosis/diagnose.ts';
export { found, type Finding } from './diagnosis/finding.ts';
export { MAX_VALUE_SIZE } from './gatt/definitions.ts';
export { chooseSerialLine } from './nus/serial-services.ts';
export { disconnectCaller } from './nus/silent-centrals.ts';
export { ChunkedStream } from './streams/chunked-stream.ts';
