// `nuskit/browser`. Whatever is exported here must keep working for good.
export {
  chooseDevice,
  connectChosen as connect,
  openLink,
  type ChosenDevice,
  type LinkDriver,
  type LinkEvents,
} from '@nuskit/client/portable';
export { ESPRESSIF, NUS, parseLabelLink, type Label } from '@nuskit/protocol';
export * from '../device-api.ts';
