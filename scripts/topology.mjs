// Usage: npm run topology -- [--keep] [--any-ports] [--sleep SECONDS]
// Starts a dispatcher, two executors and a monitor, and submits the two sample jobs.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { root } from './run.mjs';
import { SERVERS, startTopology } from './topology-site.mjs';

const MONITOR_PATIENCE_MS = 60_000;

const { values: options } = parseArgs({
  options: { keep: { type: 'boolean' }, 'any-ports': { type: 'boolean' }, sleep: { type: 'string', default: '3' } },
});

const folder = mkdtempSync(join(tmpdir(), 'zbatch-topology-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));

const heading = (text) => console.log(`\n=== ${text}\n`);

function client(name, script, args, env) {
  console.log(`$ ${name} ${args.join(' ')}`);
  const { status } = spawnSync(process.execPath, [join(root, 'dist/cli', script), ...args], {
    env: { ...process.env, ...env },
    stdio: 'inherit',
  });
  return status;
}

function submit({ dispatcher, clientEnvironment }, application, job, parameters) {
  const args = [
    'submit',
    `--batchManager=${dispatcher}`,
    '--user=Fred',
    '--password=fredpwd',
    `--applicationName=${application}`,
    `--jobXMLName=${job}`,
    ...parameters.map((parameter) => `--jobParameter=${parameter}`),
    '--wait',
  ];
  // batchManager's exit code for COMPLETED.
  if (client('batchManager', 'batch-manager/main.js', args, clientEnvironment) !== 35)
    throw new Error(`${job} did not complete.`);
}

async function monitoredLogs(count) {
  for (const deadline = Date.now() + MONITOR_PATIENCE_MS; Date.now() < deadline; await sleep(100)) {
    const files = readdirSync(join(folder, 'JSRMON'), { recursive: true });
    const logs = files.filter((file) => /^JobLogEvents\/.*\.log$/.test(file));
    if (logs.length >= count) return logs.sort();
  }
  throw new Error('The monitor did not get the logs.');
}

async function show(site) {
  const signIn = {
    ...site.clientEnvironment,
    ZBATCH_SERVER: site.dispatcher,
    ZBATCH_USER: 'Fred',
    ZBATCH_PASSWORD: 'fredpwd',
  };
  client('zbatch', 'zbatch.js', ['executors'], signIn);

  heading('2. Submit a job that either executor may take');
  submit(site, 'SleepyBatchletSample-1.0', 'sleepy-batchlet.xml', [`sleep.time.seconds=${options.sleep}`]);

  heading('3. Submit a job that only JSREXEC2 selects');
  submit(site, 'BonusPayout-1.0', 'SimpleBonusPayoutJob.xml', ['dsJNDI=jdbc/bonus', 'tableName=BONUSDB.ACCOUNT']);

  heading('4. See what JSRMON made of the events');
  console.log((await monitoredLogs(2)).join('\n'));

  if (!options.keep) return console.log('\nBoth jobs completed. "npm run topology -- --keep" leaves the site running.');
  heading(`The site runs in ${folder} until Ctrl-C. To use it from another shell:`);
  for (const [name, value] of Object.entries(signIn)) console.log(`export ${name}='${value}'`);
  await interrupted;
}

heading(`1. Start the queue manager MQS1, and ${SERVERS.join(', ')}`);
try {
  const site = await startTopology({ folder, anyPorts: options['any-ports'] });
  await show(site).finally(site.stop);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
