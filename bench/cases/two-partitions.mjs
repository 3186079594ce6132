// A step that is bound by the processor and writes one file, in two partitions against one. The step's time includes
// starting the partitions' servants, splitting the input and merging the output. It needs two idle cores.
import { ok } from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare } from '../compare.mjs';
import { runJob } from '../run-job.mjs';

export const target = 1.7;
export const compares =
  'A CPU-bound step with file output in two partitions, against one. Starting servants and merging count.';

const JOB = `
import { csvReader, csvWriter, Decimal, fileRangeMapper, job, parameter, step } from 'zbatch';

/** What is left of a loan after ten years of monthly interest and payments. */
function amortise({ id, principal }) {
  let balance = Decimal.from(principal);
  for (let month = 0; month < 120; month++) balance = balance.plus(balance.times('0.004').round(2)).minus('95.00');
  return { id, balance };
}

export default job('loans').steps(
  step('amortise')
    .read(csvReader, { path: 'loans.csv' })
    .map(amortise)
    .write(csvWriter, { path: \`balances.\${parameter('partitions')}.csv\` })
    .itemCount(1000)
    .mapper(fileRangeMapper, { partitions: parameter('partitions') }),
);`;

export async function measure({ quick, folder }) {
  const count = quick ? 150_000 : 500_000;
  const loans = Array.from({ length: count }, (_, id) => `${id},${10_000 + ((id * 7919) % 90_000)}.00\n`);
  writeFileSync(join(folder, 'loans.csv'), `id,principal\n${loans.join('')}`);
  writeFileSync(join(folder, 'loans.mjs'), JOB);

  const rateWith = (partitions) => async () => count / (await runJob(folder, 'loans.mjs', { partitions })).seconds;
  const result = await compare({
    subject: rateWith(2),
    baseline: rateWith(1),
    rounds: quick ? 1 : 3,
    unit: 'records/s',
  });
  const [one, two] = [1, 2].map((partitions) => readFileSync(join(folder, `balances.${partitions}.csv`)));
  ok(one.equals(two), 'Two partitions wrote another file than one did.');
  return result;
}
