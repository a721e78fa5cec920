import { SimulatedWifi } from '@nuskit/peripheral/portable';
import { HOME } from '../world.ts';

export const ssidOf = async (agent) => new TextDecoder().decode((await agent.device.status()).wifi.ssid);

/** Wi-Fi whose joins wait for `proceed`, so that a test can act in the middle of one. `hold` makes them wait again. */
export async function heldWifi(networks = [HOME]) {
  const network = await SimulatedWifi.open(networks);
  const join = network.join.bind(network);
  const held = { network, joins: [] };
  let allowed, allow;
  held.proceed = () => allow();
  held.hold = () => void (allowed = new Promise((resolve) => (allow = resolve)));
  held.hold();
  network.join = async (id, wanted, options) => {
    held.joins.push(wanted);
    await Promise.race([allowed, new Promise((resolve) => options.signal.addEventListener('abort', resolve))]);
    options.signal.throwIfAborted();
    return join(id, wanted, options);
  };
  return held;
}
