// Stands in for the maker's back office. It adds a claim token and a configuration to each row of the labels' fleet
// file, registers the tokens with the service, and puts the seventh gateway on hold.
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const [, ...labels] = readFileSync('labels/fleet.csv', 'utf8').trim().split(/\r?\n/);
const rows = labels.map((line, at) => {
  const [name, code] = line.split(',');
  return { name, code, token: `claim-${randomBytes(12).toString('hex')}`, region: at % 2 ? 'south' : 'north' };
});

const lines = rows.map(({ name, code, token, region }) => `${name},${code},${name},${token},configs/${region}.conf\n`);
writeFileSync('gateways.csv', `device,code,hostname,claim token,config file\n${lines.join('')}`, { mode: 0o600 });
mkdirSync('service', { recursive: true, mode: 0o700 });
writeFileSync('service/tokens.json', JSON.stringify(rows.map(({ token, name }) => [token, name])));
writeFileSync('service/on-hold.txt', `${rows[6].name}\n`);
console.log(`gateways.csv has ${rows.length} gateways. ${rows[6].name} is on hold.`);
