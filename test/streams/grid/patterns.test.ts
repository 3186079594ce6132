import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { jobStepContext } from '../../../src/index.js';
import { withDataSource } from '../../../src/job/grid/jdbc-source.js';
import { runJob } from '../../../src/testing/index.js';
import { tempFolder } from '../../support/folders.js';
import { numbers, raise } from '../../support/jobs.js';
import {
  CHECKPOINTED,
  every,
  GENERIC,
  jobStep,
  lines,
  pattern,
  policy,
  props,
  streams,
  THRESHOLD,
  xjcl,
} from '../../support/xjcl.js';

const SKIP = 'com.ibm.batch.bds.skip.';

const file = (name: string, className: string, FILENAME: string, more = {}) =>
  [name, pattern(className), { FILENAME, IMPLCLASS: 'Lines', ...more }] as const;
const textIn = (more = {}) => file('inputStream', 'TextFileReader', 'in', more);
const textOut = (more = {}) => file('outputStream', 'TextFileWriter', 'out', more);

const generic = (all, more = {}, className = GENERIC) =>
  xjcl(
    every(2),
    jobStep('a', className, CHECKPOINTED, streams(...all), props({ BATCHRECORDPROCESSOR: 'Work', ...more })),
  );

function site(files = {}, artifacts = {}) {
  const folder = tempFolder(files);
  const application = {
    artifacts: { Lines: lines, Work: () => ({ processRecord: (record) => record }), ...artifacts },
    dataSources: { 'jdbc/bank': 'sqlite:bank.db' },
  };
  const sql = (statement: string) => {
    const database = new Sqlite(join(folder, 'bank.db'));
    const prepared = database.prepare(statement);
    const result = prepared.reader ? prepared.raw().all().flat() : prepared.run();
    database.close();
    return result;
  };
  return {
    folder,
    sql,
    run: (job: string, options = {}) => runJob(job, { application, folder, ...options }),
    text: (name = 'out') => readFileSync(join(folder, name), 'latin1'),
  };
}

describe('text files', () => {
  function Headed() {
    let header = '';
    return {
      ...lines(),
      processHeader: (input) => (header = input.readLine()),
      fetchHeader: () => header,
      fetchRecord(input) {
        const line = input.readLine();
        return line === null ? null : `${header}=${line}`;
      },
      writeHeader: (output, given) => output.write(`[${given}]\n`),
    };
  }

  test.each(numbers(5))('headers, filters and a failure after record %i give one result', async (item) => {
    const Work = () => ({
      processRecord: (record) => (record.endsWith('c') ? null : record),
      completeProcessing: () => 4,
    });
    const { run, text } = site({ in: 'H\r\na\r\nb\r\nc\r\n\r\ne' }, { Lines: Headed, Work });
    const restarted = await (await run(generic([textIn(), textOut()]), { failAt: { item, after: 'write' } })).restart();

    expect([text(), restarted.step('a').exitStatus]).toEqual(['[H]\nH=a\nH=b\nH=\nH=e\n', '4']);
  });

  test('encodings, append and the job id in the name', async () => {
    const { run, text, folder } = site({ in: Buffer.from('é\n', 'latin1'), 'out.Nightly.000001': 'old\n' });
    const encoded = { 'file.encoding': 'ISO-8859-1' };
    await run(
      generic([textIn(encoded), textOut({ 'file.encoding': '8859_1', append: true, AppendJobIdToFileName: true })]),
    );
    expect([text('out.Nightly.000001'), readdirSync(folder)]).toEqual(['old\né\n', ['in', 'out.Nightly.000001']]);
  });

  test('a job that fails in its setup leaves a file free for the next to append to', async () => {
    const Broken = () => ({ initialize: () => raise(new Error('no rates')), processRecord() {} });
    const { run, text } = site({ in: 'a\n', out: 'old\n' }, { Broken });
    const all = [textIn(), textOut({ append: true })];
    await run(generic(all, { BATCHRECORDPROCESSOR: 'Broken' }));
    expect([(await run(generic(all))).batchStatus, text()]).toEqual(['COMPLETED', 'old\na\n']);
  });

  test('an output that is the input is refused, whichever comes first', async () => {
    const { run, text } = site({ in: 'a\n' });
    const result = await run(generic([textOut({ FILENAME: 'in' }), textIn()]));
    expect([result.batchStatus, text('in')]).toEqual(['FAILED', 'a\n']);
  });

  test('a pattern that ends the input early is pointed out', async () => {
    const { run } = site(
      { in: 'a\n\nb\n' },
      { Lines: () => ({ ...lines(), fetchRecord: (input) => input.readLine() || null }) },
    );
    expect((await run(generic([textIn(), textOut()]))).log).toContainEqual(expect.stringContaining('ZBT3520W'));
  });
});

describe('byte files', () => {
  const Lines = () => ({
    fetchRecord(input) {
      const length = input.read(1);
      return length && input.read(length[0]);
    },
    writeRecord: (output, record) => output.write(record),
  });
  const job = generic([file('inputStream', 'FileByteReader', 'in'), file('outputStream', 'FileByteWriter', 'out')]);

  test.each([1, 3, 600])('are appended to once, through a failure at record %i', async (item) => {
    const records = numbers(600).map((n) => Buffer.alloc(n % 250, n));
    const { run, text } = site(
      { in: Buffer.concat(records.flatMap((each) => [Buffer.of(each.length), each])), out: 'old' },
      { Lines },
    );
    await (await run(job.replace('value="2"', 'value="70"'), { failAt: { item, after: 'write' } })).restart();
    expect(text()).toBe(`old${Buffer.concat(records).toString('latin1')}`);
  });

  test.each(['\x02ab\x03a', '\x02ab\x03'])('one that is cut inside a record fails: %j', async (content) => {
    expect((await site({ in: content }, { Lines }).run(job)).failure).toContain('ZBT3521E');
  });
});

describe('skip-record', () => {
  const Lines = () => ({
    fetchRecord(input) {
      const line = input.readLine();
      return line === 'unreadable' ? raise(new SyntaxError('not a posting')) : line;
    },
    writeRecord(output, record) {
      output.write(record);
      if (record === 'unwritable') throw new RangeError('too long');
      output.newLine();
    },
  });

  test('keeps each skipped record with its cause, tells the listeners, and the counts add up', async () => {
    const heard = [];
    const Work = (context) => ({
      initialize: () =>
        jobStepContext(context).addSkipListener({
          onSkippedRead: (error) => heard.push(error.message),
          onSkippedWrite: (record) => heard.push(record),
        }),
      processRecord: (record) => record,
    });
    const { run, text } = site({ in: 'a\nunreadable\nunwritable\nb\nunreadable\n' }, { Lines, Work });
    const result = await run(generic([textIn({ [`${SKIP}count`]: 2 }), textOut({ [`${SKIP}count`]: 1 })]));

    expect([text(), heard]).toEqual(['a\nb\n', ['not a posting', 'unwritable', 'not a posting']]);
    expect(result.step('a').balance).toEqual({ read: 5, written: 2, filtered: 0, skipped: 3 });
    expect(result.rejects).toMatchObject([
      { recordNumber: 2, phase: 'read', raw: 'unreadable', position: expect.stringContaining('line 2') },
      { recordNumber: 3, phase: 'write', raw: 'unwritable', cause: 'RangeError: too long' },
      { recordNumber: 5, phase: 'read' },
    ]);
    expect(result.log).toContainEqual(
      expect.stringMatching(/ZBT3512I: Stream inputStream: 3 records, \d+ a second, 2 skipped/),
    );
  });

  test('a record that is skipped in createJobStep is kept too', async () => {
    const Primed = (context) => ({
      createJobStep: () => jobStepContext(context).getBatchDataStream('inputStream').read(),
      processJobStep: () => 'STEP_COMPLETE',
    });
    const job = xjcl(jobStep('a', 'Primed', streams(textIn({ [`${SKIP}count`]: 1 }))));
    const { rejects } = await site({ in: 'unreadable\na\n' }, { Lines, Primed }).run(job);
    expect(rejects).toMatchObject([{ recordNumber: 1, raw: 'unreadable' }]);
  });

  test('the limit holds across a restart', async () => {
    const { run } = site({ in: 'unreadable\na\nb\nunreadable\n' }, { Lines });
    const restarted = await (await run(generic([textIn({ [`${SKIP}count`]: 1 }), textOut()]))).restart();
    expect([restarted.batchStatus, restarted.rejects.length]).toEqual(['FAILED', 1]);
  });

  test.each([
    ['include', 'COMPLETED'],
    ['exclude', 'FAILED'],
  ])('an %s list: %s', async (list, status) => {
    const input = textIn({ [`${SKIP}count`]: 9, [`${SKIP}${list}.exception.class.1`]: 'java.text.ParseException' });
    expect((await site({ in: 'unreadable\n' }, { Lines }).run(generic([input, textOut()]))).batchStatus).toBe(status);
  });

  test("a fault that is not the record's is never skipped", async () => {
    const full = Object.assign(new Error('disk full'), { code: 'ENOSPC' });
    const { run } = site({ in: 'a\n' }, { Lines: () => ({ ...lines(), writeRecord: () => raise(full) }) });
    expect((await run(generic([textIn(), textOut({ [`${SKIP}count`]: 9 })]))).error).toBe(full);
  });
});

describe('the threshold step', () => {
  const Work = () => ({ processRecord: (record) => (record.startsWith('x') ? null : record) });
  const all = [textIn(), textOut(), file('errorStream', 'TextFileWriter', 'errors')];

  test.each([
    ['RecordBasedThresholdPolicy', { error_threshold: 1, minimum_threshold_size: 3 }],
    ['PercentageBasedThresholdPolicy', { threshold_percentage: 0.5, minimum_threshold_sample_size: 3 }],
  ])('with %s, checkpoints past the threshold and can be restarted', async (name, limits) => {
    const { run, text } = site({ in: 'x1\nx2\na\nb\nx3\nc\n' }, { Work });
    const ended = await run(generic(all, { threshold_policy: policy(name), ...limits }, THRESHOLD));

    expect([ended.batchStatus, text(), text('errors')]).toEqual(['FAILED', 'a\n', 'x1\nx2\n']);
    expect([(await ended.restart()).batchStatus, text(), text('errors')]).toEqual([
      'COMPLETED',
      'a\nb\nc\n',
      'x1\nx2\nx3\n',
    ]);
  });
});

describe('databases', () => {
  function Rows({ properties }) {
    let last = 0;
    return {
      getInitialLookupQuery: () => 'SELECT id, grp FROM account ORDER BY id; -- all',
      getRestartQuery: (token) => ({
        sql: 'SELECT id, grp FROM account WHERE id > ? ORDER BY id',
        values: [Number(token)],
      }),
      getRestartTokens: () => String(last),
      fetchRecord(row) {
        if (properties.bad?.split(',').includes(String(row.id))) throw new RangeError('closed');
        last = row[properties.key ?? 'id'];
        return row.id;
      },
      getSQLQuery: () => 'INSERT INTO posting VALUES (?)',
      writeRecord: (statement, id) => statement.setObject(1, id),
    };
  }
  const table = (name: string, className: string, more = {}) =>
    [name, pattern(className), { PATTERN_IMPL_CLASS: 'Rows', ds_jndi_name: 'jdbc/bank', ...more }] as const;

  function bank(rows: number, artifacts = {}) {
    const made = site({}, { Rows, ...artifacts });
    made.sql(
      `CREATE TABLE account AS WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < ${rows}) SELECT id, id / 2 AS grp FROM n`,
    );
    made.sql('CREATE TABLE posting (id INTEGER CHECK (id <> -1))');
    return { ...made, posted: () => made.sql('SELECT id FROM posting ORDER BY rowid') };
  }

  test.each(['JDBCReader', 'CursorHoldableJDBCReader'])('%s and JDBCWriter take each row once', async (reader) => {
    const { run, posted } = bank(7);
    const job = generic([table('inputStream', reader), table('outputStream', 'JDBCWriter', { batch_interval: 3 })]);
    const stopped = await (await run(job, { failAt: { item: 4, after: 'write' } })).restart({ stopAt: 3 });

    expect(posted()).toEqual(numbers(5));
    await stopped.restart();
    expect(posted()).toEqual(numbers(7));
  });

  test('rows that are skipped at the end of a page are not read again', async () => {
    const { run, posted } = bank(5003);
    const input = table('inputStream', 'JDBCReader', { bad: '4999,5000,5003', [`${SKIP}count`]: 3 });
    const result = await run(
      generic([input, table('outputStream', 'JDBCWriter')]).replace('value="2"', 'value="9000"'),
    );
    expect([result.batchStatus, posted()]).toEqual(['COMPLETED', [...numbers(4998), 5001, 5002]]);
  });

  test('what a step and a stream do at a first start happens once, through failures before a checkpoint', async () => {
    let calls = 0;
    const Opening = (context) => ({
      createJobStep: () =>
        jobStepContext(context).isRestart || context.dataSource().execute('INSERT INTO posting VALUES (0)'),
      processJobStep: () => (++calls < 4 ? raise(new Error('not yet')) : 'STEP_COMPLETE'),
    });
    const Journal = ({ dataSource }) => ({
      positionAtInitialCheckpoint: () => dataSource().execute('INSERT INTO posting VALUES (9)'),
      externalizeCheckpointInformation: () => '',
    });
    const { run, posted } = bank(1, { Opening, Journal });
    const settings = props({ ds_jndi_name: 'jdbc/bank', 'com.ibm.batch.step.retry.count': 1 });
    const restarted = await (
      await run(xjcl(jobStep('a', 'Opening', settings, streams(['journal', 'Journal']))))
    ).restart();
    expect([restarted.batchStatus, posted()]).toEqual(['COMPLETED', [9, 0]]);
  });

  test('a restart token that is not unique is refused', async () => {
    const job = generic([table('inputStream', 'JDBCReader', { key: 'grp' }), table('outputStream', 'JDBCWriter')]);
    expect((await bank(4).run(job)).failure).toContain('ZBT3522E');
  });

  test("a skipped write loses only its own row, and the step's other SQL shares the transaction", async () => {
    const Work = ({ dataSource }) => ({
      async processRecord(id) {
        await dataSource('jdbc/bank').execute('UPDATE account SET grp = grp + 100 WHERE id = ?', [id]);
        return id === 2 ? -1 : id;
      },
    });
    const { run, posted, sql } = bank(3, { Work });
    const local = { ds_jndi_name: '', jdbc_url: 'jdbc:sqlite:bank.db', jdbc_driver: 'org.sqlite.JDBC' };
    const job = generic([
      table('inputStream', 'LocalJDBCReader', local),
      table('outputStream', 'LocalJDBCWriter', { ...local, [`${SKIP}count`]: 1 }),
    ]);
    const result = await (await run(job, { failAt: 3 })).restart();

    expect([posted(), sql('SELECT grp FROM account'), result.rejects.length]).toEqual([[1, 3], [100, 101, 101], 1]);
  });

  test('a step that swallows the error of a batch cannot commit without its other rows', async () => {
    const Careless = (context) => ({
      async processJobStep() {
        const output = jobStepContext(context).getBatchDataStream('out');
        for (const id of [1, -1]) await Promise.resolve(output.write(id)).catch(() => {});
        return 'STEP_COMPLETE';
      },
    });
    const job = xjcl(jobStep('a', 'Careless', streams(table('out', 'JDBCWriter', { batch_interval: 2 }))));
    expect((await bank(1, { Careless }).run(job)).failure).toContain('CHECK');
  });

  test.each([
    ['jdbc:postgresql://127.0.0.1/bank?sslmode=require', 'postgres://me:p%40ss%2F@127.0.0.1/bank?sslmode=require'],
    ['jdbc:db2://127.0.0.1:446/BANK:currentSchema=A;', 'db2://me:p%40ss%2F@127.0.0.1:446/BANK?currentSchema=A'],
    ['jdbc:db2://localhost:446/BANK', 'db2://me:p%40ss%2F@localhost:446/BANK'],
    ['jdbc:db2:BANK', 'db2://me:p%40ss%2F@/BANK'],
  ])('%s', (jdbc_url, url) => {
    expect(
      withDataSource({ properties: { jdbc_url, userid: 'me', pswd: 'p@ss/' }, segments: {} }).properties.dataSource,
    ).toBe(url);
  });

  test('another kind of database is refused by name', () => {
    expect(() => withDataSource({ properties: { jdbc_url: 'jdbc:derby:bank' }, segments: {} })).toThrow('ZBT3517E');
  });
});
