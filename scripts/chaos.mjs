// Usage: npm run chaos -- [--jobs N] [--seed N] [--broker mq|database]
import { parseArgs } from 'node:util';
import { run } from './run.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { jobs, seed, broker } = parseArgs({
  options: { jobs: text('1000'), seed: text('1'), broker: text('mq') },
}).values;
if (!/^[1-9]\d+$/.test(jobs) || !/^\d+$/.test(seed) || !['mq', 'database'].includes(broker)) {
  console.error('--jobs is a whole number of 10 or more, --seed a whole number, and --broker mq or database.');
  process.exit(2);
}

run(process.execPath, ['scripts/test.mjs', '--config', 'chaos/vitest.config.ts'], {
  env: { CHAOS_JOBS: jobs, CHAOS_SEED: seed, CHAOS_BROKER: broker },
  output: process.stdout,
});
