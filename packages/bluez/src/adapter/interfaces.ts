/** The names of BlueZ's D-Bus interfaces. */
export const BLUEZ = 'org.bluez';
export const ADAPTER = 'org.bluez.Adapter1';
export const DEVICE = 'org.bluez.Device1';
export const ADVERTISING_MANAGER = 'org.bluez.LEAdvertisingManager1';
export const MONITOR_MANAGER = 'org.bluez.AdvertisementMonitorManager1';
export const GATT_MANAGER = 'org.bluez.GattManager1';
export const SERVICE = 'org.bluez.GattService1';
export const CHARACTERISTIC = 'org.bluez.GattCharacteristic1';
export const DESCRIPTOR = 'org.bluez.GattDescriptor1';
