// One small fleet, and the ways to read a file that the tests of fleet files share.
import { parseFleet } from '../../../packages/client/src/fleet/file/read-fleet.ts';
import { failureOf } from '../../support/world.ts';

export const HEADINGS = ['device', 'code', 'ssid', 'password', 'hostname'];
export const ROWS = [
  ['cam-01', 'H6PW-2TRB', 'Yard', 'lantern 42', 'north'],
  ['cam-02', 'X3FD-7MQA', 'Yard', 'lantern 42', 'east'],
  ['cam-03', '9BNC-4VKE', 'Yard', 'lantern 42', 'south'],
];
export const planOf = (rows) =>
  rows.map(([device, code, ssid, password, hostname]) => ({ device, code, setup: { ssid, password, hostname } }));
export const PLAN = planOf(ROWS);
/** With these, a row that is misread would be valid all the same. */
export const SPARES = { code: 'R8GZ-5YWJ', defaults: { ssid: 'Lobby', password: 'lobby secret' } };

export function csv(rows, delimiter = ',', ending = '\n') {
  const quote = (cell) => (/["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => row.map(quote).join(delimiter) + ending).join('');
}

/** The rows are given without their `cells`, which differ with each way to write the same fleet. */
export async function parse(content, options) {
  const { rows, warnings } = await parseFleet(Buffer.from(await content), 'fleet', options);
  return { rows: rows.map(({ cells, ...row }) => row), warnings };
}
export const read = (content) => parse(content, SPARES);
export const refusalOf = async (content) => (await failureOf(read(content))).message;
export const places = (findings) => findings.map(({ row, column }) => `${row} ${column}`);
