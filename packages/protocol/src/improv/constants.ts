// From the Improv Wi-Fi specification, https://www.improv-wifi.com/ble/

export const IMPROV = {
  service: '00467768-6228-2272-4663-277478268000',
  state: '00467768-6228-2272-4663-277478268001',
  error: '00467768-6228-2272-4663-277478268002',
  command: '00467768-6228-2272-4663-277478268003',
  result: '00467768-6228-2272-4663-277478268004',
  capabilities: '00467768-6228-2272-4663-277478268005',
  /** The advertisement holds the state and the capabilities under this UUID. */
  serviceData: '00004677-0000-1000-8000-00805f9b34fb',
} as const;

export const IMPROV_STATE = { authorisationRequired: 1, authorised: 2, provisioning: 3, provisioned: 4 } as const;

export const IMPROV_ERROR = {
  none: 0,
  invalidPacket: 1,
  unknownCommand: 2,
  unableToConnect: 3,
  notAuthorised: 4,
  badHostname: 5,
  unknown: 255,
} as const;

export const IMPROV_COMMAND = { wifi: 1, identify: 2, deviceInfo: 3, scan: 4, hostname: 5 } as const;

/** Bits of one byte. */
export const IMPROV_CAPABILITY = { identify: 1, deviceInfo: 2, scan: 4, hostname: 8 } as const;
