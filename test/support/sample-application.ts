// An application for tests with real processes. Its jobs take lines of numbers from in.txt, and meet `trouble` at `at`.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createJobOperator } from '../../dist/index.js';
import { eventually } from './eventually.js';
import { tempFolder, writeFiles } from './folders.js';

const SOURCE = `
import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zbatch';

async function hold({ log, signal }, heedsStop = true) {
  appendFileSync('holding', process.pid + '\\n');
  log.info('holding');
  while (!existsSync('go') && !(heedsStop && signal.aborted)) await sleep(10);
}

const troubles = {
  hold,
  deaf: (context) => hold(context, false),
  throw() { throw new Error('out of order'); },
  exit: () => process.exit(7),
  kill: () => process.kill(process.pid, 'SIGKILL'),
  stray: () => new Promise(() => setTimeout(() => { throw new Error('from a timer'); })),
  spin() { for (;;); },
  hang: () => new Promise(() => {}),
  unawaited: ({ dataSource }) => void dataSource().execute('INSERT INTO missing VALUES (1)'),
};

const settings = { at: z.parameter('at'), trouble: z.parameter('trouble', 'hold') };
async function meet(n: number, context: z.ArtifactContext) {
  if (n === Number(context.properties.at)) await troubles[context.properties.trouble](context);
  return { n };
}

const parsed = z.step('copy').read(z.textReader, { path: 'in.txt' }).map((line, context) => meet(Number(line), context), settings);
const sized = (step) => step.itemCount(4).transactionTimeout(z.parameter('timeout', 180));
const toFile = (step) => sized(step.write(z.jsonLinesWriter, { path: 'out.txt' }));
const dataSource = z.parameter('url', 'sqlite:data.db');
const create = z.step('create').batchlet(z.sqlBatchlet, { dataSource, statement: 'CREATE TABLE ledger (n INTEGER)' });
const load = sized(parsed.write(z.sqlWriter, { dataSource, table: 'ledger' }));
const rows = z.step('copy').read(z.sqlReader, { dataSource, query: 'SELECT n FROM ledger', key: 'n' });
const waiting = (id: string) => z.step(id).batchlet((context) => ({ process: () => hold(context) }));

const job = (id: string) => z.job(id).listener(() => ({ afterJob: () => appendFileSync('ended.' + process.pid, '') }));

export default z.defineApplication({
  jobs: [
    job('copy').steps(toFile(parsed)),
    job('load').steps(create, load),
    job('copy-parts').steps(toFile(parsed).mapper(z.fileRangeMapper, { partitions: 2 })),
    job('load-parts').steps(create, load.mapper(z.fileRangeMapper, { partitions: 2 })),
    job('unload-parts').steps(toFile(rows.map(({ n }, context) => meet(n, context), settings)).mapper(z.keyRangeMapper, { partitions: 2 })),
    job('side-by-side').steps(
      z.split('both', z.flow('left', waiting('one')), z.flow('right', waiting('two').partitions(2)
        .collector(() => ({ collectPartitionData: () => z.Decimal.from('0.10') }))
        .analyzer(({ step }) => ({ analyzeCollectorData: (part) => { step.persistentUserData = part.plus(step.persistentUserData ?? 0); } })))),
    ),
  ],
});
`;

export const ALL = Array.from({ length: 20 }, (_, index) => index + 1);

export function sampleApplication() {
  const folder = tempFolder({ 'index.ts': SOURCE, 'in.txt': `${ALL.join('\n')}\n` });
  const numbersIn = (name: string) =>
    existsSync(join(folder, name)) ? (readFileSync(join(folder, name), 'utf8').match(/\d+/g) ?? []).map(Number) : [];
  return {
    folder,
    output: () => numbersIn('out.txt'),
    /** The pids of the servants that are held, once there are `count`. */
    holders: (count = 1) => eventually(() => numbersIn('holding').length >= count && numbersIn('holding'), Boolean),
    release: () => writeFiles(folder, { go: '' }),
  };
}

/** The application under an operator in this process, which works in its folder until the test ends. */
export async function sampleOperator(options = {}) {
  const application = sampleApplication();
  const before = process.cwd();
  process.chdir(application.folder);
  const operator = await createJobOperator({ home: '.zbatch', ...options });
  onTestFinished(() => operator.close().finally(() => process.chdir(before)));
  return {
    ...application,
    operator,
    run: async (name: string, parameters?) => operator.waitFor(await operator.start(name, parameters)),
    restart: async ({ executionId }, parameters?) => operator.waitFor(await operator.restart(executionId, parameters)),
  };
}
