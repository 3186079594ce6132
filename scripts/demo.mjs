// Usage: npm run demo -- [TRANSACTIONS]
// Posts a day of card transactions twice, killing one of the runs, and compares what they leave.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outputDigests } from './digests.mjs';
import { root } from './run.mjs';

const CHUNKS = 20;

const [size = '100000'] = process.argv.slice(2);
if (!/^\d{3,9}$/.test(size) || Number(size) < 100) {
  console.error(`The number of transactions is "${size}", but must be a whole number, 100 or more.`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), 'zbatch-demo-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
// Ctrl-C stops the running job, and then this script, which must still clear up.
process.on('SIGINT', () => {});

/** Shows the command and runs it. The demo ends unless the command ends with `expected`, an exit code or a signal. */
function zbatch(args, { expected = 0, env = {} } = {}) {
  const settings = Object.entries(env).map((setting) => setting.join('='));
  console.log(`$ ${[...settings, 'zbatch', ...args].join(' ')}`);
  const inCheckout = (arg) => (arg.startsWith('examples/') ? join(root, arg) : arg);
  const { status, signal } = spawnSync(process.execPath, [join(root, 'dist/cli/zbatch.js'), ...args.map(inCheckout)], {
    cwd: folder,
    env: { ...process.env, ZBATCH_HOME: '', ...env },
    stdio: 'inherit',
  });
  if ((signal ?? status) === expected) return;
  console.error(`The command ended with ${signal ?? status}, and not with ${expected}.`);
  process.exit(1);
}

const heading = (text) => console.log(`\n=== ${text}\n`);
const run = (job, parameters) => [
  'run',
  `examples/card-posting/jobs/${job}`,
  ...Object.entries(parameters).flatMap((parameter) => ['-p', parameter.join('=')]),
];
const chunkSize = Math.min(Math.ceil(size / CHUNKS), 5000);
const post = (output) =>
  run('post-daily.xml', { input: 'in', output, chunkSize, timestamp: '2024-05-17-23.00.00.000000' });

heading(`1. Make ${Number(size).toLocaleString('en-US')} card transactions and their accounts, as mainframe files`);
zbatch(run('generate.ts', { output: 'in', transactions: size }));

heading('2. Post them undisturbed');
zbatch(post('clean'));

heading('3. Post them again, and kill -9 every process when a chunk is in the file but not yet in the database');
// The three loads take about a third as many chunks as the posting, so this one is near the middle of the posting.
const fatalChunk = Math.ceil(size / chunkSize) - 1;
zbatch(post('killed'), { expected: 'SIGKILL', env: { ZBATCH_FAULT: `after-flush:${fatalChunk}:both` } });
console.log('Killed by SIGKILL.');

heading('4. Restart, with no repair');
zbatch(['restart', '3']);

heading('5. Compare');
console.log(readFileSync(join(folder, 'killed/report.txt'), 'utf8'));
const [clean, killed] = ['clean', 'killed'].map((output) => outputDigests(join(folder, output)));
const row = (name, left, right) => console.log(name.padEnd(26) + left.padEnd(20) + right);
row('SHA-256 of', 'Undisturbed', 'Killed and restarted');
const names = Object.keys(clean);
for (const name of names.filter((name) => !name.includes('zbatch_'))) row(name, clean[name], killed[name]);

if (names.some((name) => clean[name] !== killed[name])) {
  console.error('\nThe two runs differ.');
  process.exit(1);
}
console.log('\nThe totals, files and tables are identical: every transaction took effect once.');
