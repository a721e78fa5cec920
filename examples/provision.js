// Puts a device on Wi-Fi from a service: NUSKIT_CODE=… NUSKIT_WIFI_PASSWORD=… node examples/provision.js SSID [DEVICE]
import { connect, scan } from 'nuskit/client';

const [ssid, named] = process.argv.slice(2);
const device = await connect(named ?? (await scan())[0], { code: process.env.NUSKIT_CODE });
try {
  for (const network of await device.networks()) console.log(JSON.stringify(network.ssid), network.signal);
  await device.provision({ ssid, password: process.env.NUSKIT_WIFI_PASSWORD });
  console.log((await device.status()).wifi.addresses);
} finally {
  await device.close();
}
