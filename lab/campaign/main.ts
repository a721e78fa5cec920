import { runCampaign } from './session.ts';

const [count = 100_000, first = 1] = process.argv.slice(2).map(Number);
const { endings, faults, failures } = await runCampaign(first, count);
console.table(Object.fromEntries(Object.entries(endings).sort()));
console.table(faults);
for (const failure of failures) console.log(failure);
console.log(`${count - failures.length} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 ? 1 : 0;
