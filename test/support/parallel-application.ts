import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { eventually } from './eventually.js';
import { writeFiles } from './folders.js';
import { run } from './parallel-job.js';
import { algorithm, CHECKPOINTED, jobStep, props, v, xjcl } from './xjcl.js';

/**
 * Sub-jobs A and B each insert records 1 to 4, and commit every two. The analyzer inserts each record that it hears of.
 * Every call is noted in the work folder, where the file `kill CALL` kills its process once, and `hold CALL` holds it.
 * While there is a `hold idle`, a sub-job takes checkpoints and does nothing.
 */
export const INDEX = `import fs from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { lifeCycle, subJobContext } from 'zbatch';
  async function at(call, signal) {
    fs.appendFileSync('calls', call + '\\n');
    if (fs.existsSync('kill ' + call)) { fs.rmSync('kill ' + call); process.kill(process.pid, 'SIGKILL'); }
    while (fs.existsSync('hold ' + call) && !signal?.aborted) await sleep(20);
  }
  export default { dataSources: { books: 'sqlite:books.db' }, artifacts: {
    Split: ({ dataSource }) => ({ async parameterize() {
      await at('parameterize');
      for (const table of ['done', 'heard']) await dataSource().execute('CREATE TABLE IF NOT EXISTS ' + table + ' (record TEXT)');
      return { subJobCount: 2, subJobProperties: [{ part: 'A' }, { part: 'B' }] };
    } }),
    Sync: () => ({
      begin: () => at('begin'),
      beforeCompletion: () => at('beforeCompletion'),
      rollBack: (_, restartable) => at('rollBack ' + restartable),
      afterCompletion: (_, status) => at('afterCompletion ' + status),
    }),
    Sum: ({ dataSource }) => ({ async analyze(_name, _tx, _id, records) {
      for (const record of records) await dataSource().execute('INSERT INTO heard VALUES (?)', [record]);
      await at('-analyze ' + records);
    } }),
    Collect: (context) => ({ async collect() {
      const records = subJobContext(context).getUserData();
      subJobContext(context).setUserData(null);
      await at('-collect ' + records);
      return records;
    } }),
    Nothing: () => ({ processJobStep: () => 'STEP_COMPLETE' }),
    EveryTwo: ({ step }) => ({
      ShouldCheckpointBeExecuted: () => step.persistentUserData % 2 === 0,
      stopCheckpoint: () => at('-committed ' + step.properties.part + step.persistentUserData),
    }),
    Work: (context, { step, properties, signal, dataSource } = context) => ({
      createJobStep: () => at('-create ' + properties.part),
      async processJobStep() {
        if (step.persistentUserData === 4) return 'STEP_COMPLETE';
        if (fs.existsSync('hold idle')) return at('-idle').then(() => sleep(20, 'STEP_CONTINUE'));
        const record = properties.part + ++step.persistentUserData;
        await at('-record ' + record, signal);
        await dataSource().execute('INSERT INTO done VALUES (?)', [record]);
        subJobContext(context).setUserData([...(subJobContext(context).getUserData() ?? []), record]);
        return 'STEP_CONTINUE';
      },
    }),
  }, subscribers: { states: lifeCycle({ stateChanged: (id, state) => fs.appendFileSync('states', id + ' ' + state + '\\n') }) } };`;

export const BOOKS = { 'zbatch.dataSource': 'books' };
export const STEPS =
  algorithm('EveryTwo') + jobStep('work', 'Work', CHECKPOINTED, props({ part: v('part'), ...BOOKS }));

export const jobWith = (runProps = {}, attributes = '', ...more: string[]) =>
  xjcl(run({ ...BOOKS, ...runProps }, attributes), STEPS, ...more);

const RECORDS = ['A1', 'A2', 'A3', 'A4', 'B1', 'B2', 'B3', 'B4'];
export const EACH_ONCE = { done: RECORDS, heard: RECORDS };

/** What steers the application, and what it leaves, in its work folder. */
export function stage(folder: string) {
  const lines = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8').split('\n').slice(0, -1) : [];
  const mark = (kind: string, calls: string[]) =>
    writeFiles(folder, Object.fromEntries(calls.map((call) => [`${kind} ${call}`, ''])));
  return {
    lines,
    kill: (...calls: string[]) => mark('kill', calls),
    hold: (...calls: string[]) => mark('hold', calls),
    release: (...calls: string[]) => calls.map((call) => rmSync(join(folder, `hold ${call}`))),
    reached: (...calls: string[]) =>
      eventually(
        async () => lines('calls'),
        (made) => calls.every((call) => made.includes(call)),
      ),
    /** The calls of the Parameterizer and the Synchronization since this was last asked. */
    synchronized() {
      const calls = lines('calls').filter((call) => !call.startsWith('-'));
      rmSync(join(folder, 'calls'), { force: true });
      return calls.join(', ');
    },
    /** And empties them. */
    async books() {
      const db = resolveDatabase('sqlite:books.db', folder).connect();
      const take = async (table: string) =>
        (await db.query(`SELECT record FROM ${table} ORDER BY record`)).map(({ record }) => record);
      const found = { done: await take('done'), heard: await take('heard') };
      for (const table of ['done', 'heard']) await db.execute(`DELETE FROM ${table}`);
      await db.close();
      return found;
    },
  };
}
