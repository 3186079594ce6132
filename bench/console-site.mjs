// `zbatch console` on a home with a long history: 1,000 jobs a day, a queue, and one job with a large log.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { statusCode } from '../dist/repository/columns.js';
import { appendLogBlocks } from '../dist/repository/job-logs.js';
import { TABLES } from '../dist/repository/migrations/migrations.js';
import { createInstance } from '../dist/repository/new-executions.js';
import { openRepository } from '../dist/repository/open-repository.js';
import { LOGGER_WIDTH, timeOfRecord } from '../dist/server/job-log.js';

const ZBATCH = join(import.meta.dirname, '../dist/cli/zbatch.js');
const COPIED = ['JOBINSTANCE', 'JOBEXECUTION', 'JOBPARAMETER', 'STEPTHREADEXECUTION', 'STEPTHREADINSTANCE', 'JOBUSAGE'];
const ID = /^(FK_(LATEST_)?)?(JOBINSTANCE|JOBEXEC|STEPEXEC|USAGE)ID$/;
const QUEUED = 1000;

const JOB = `<job id="post" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0"><step id="work">
  <batchlet ref="commandBatchlet"><properties><property name="command" value="true"/></properties></batchlet>
</step></job>`;

/** SQL for the columns that differ among the copies, where `n` is the copy's id. */
function variations(jobs) {
  const time = (later) => `strftime('%Y-%m-%d %H:%M:%f', 'now', ((n - ${jobs}) * 86.4 - 400 + ${later}) || ' seconds')`;
  const [start, end] = [time(0), time('30 + n % 300')];
  return {
    JOBNAME: "'post-' || (n % 200)",
    AMCNAME: "'ledger-' || (n % 20)",
    SUBMITTER: "'user-' || (n % 30)",
    SERVERID: "'host/usr/executor-' || (n % 4)",
    BATCHSTATUS: `CASE WHEN n % 47 = 0 THEN ${statusCode('FAILED')} ELSE BATCHSTATUS END`,
    VALUE: "NAME || '-' || n",
    ...{ CREATETIME: start, STARTTIME: start, UPDATETIME: end, ENDTIME: end },
  };
}

async function addHistory({ database, tables }, jobs) {
  const [connection, varied] = [database.connect(), variations(jobs)];
  for (const table of COPIED) {
    const columns = Object.keys(TABLES.get(table).columns).map((name) =>
      ID.test(name) ? 'n' : (varied[name] ?? name),
    );
    await connection.execute(`WITH RECURSIVE ids (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM ids WHERE n < ${jobs})
      INSERT INTO ${table} SELECT ${columns} FROM ids, ${table}`);
  }
  await connection.close();
  const source = { appName: 'ledger', appFolder: '', jobXmlName: 'post', jobFile: null, jobXml: null, workFolder: '' };
  const instance = { jobName: 'post', submitter: 'bench', restartable: true, autoRestartLimit: 0, source };
  const request = { queue: 'batch', prompt: { properties: {} } };
  for (let count = 0; count < QUEUED; count++)
    await createInstance(tables, instance, { parameters: {}, secrets: {}, request });
}

async function addLog({ tables }, executionId, bytes) {
  const start = `${timeOfRecord(new Date())} ${'post'.padEnd(LOGGER_WIDTH)}   `;
  for (let [written, record] = [0, 0]; written < bytes; ) {
    const lines = Array.from({ length: 1000 }, () => `${start}Posted 1,204.50 to account ${++record} of branch 0042\n`);
    const text = lines.join('');
    await appendLogBlocks(tables, executionId, [{ partPath: `part.${record / 1000}.log`, text }]);
    written += text.length;
  }
}

/** Job 1 has the log. `work` gets the link, which signs one client in. */
export async function withConsoleSite({ folder, jobs, logBytes }, work) {
  const [home, app] = [join(folder, 'home'), join(folder, 'ledger')];
  mkdirSync(join(app, 'jobs'), { recursive: true });
  writeFileSync(join(app, 'jobs/post.xml'), JOB);
  const zbatch = (...args) =>
    spawn(process.execPath, [ZBATCH, ...args, '--home', home], { stdio: ['ignore', 'pipe', 'inherit'] });
  const parameters = ['day', 'branch', 'file'].flatMap((name) => ['-p', `${name}=first`]);
  const [code] = await once(zbatch('run', join(app, 'jobs/post.xml'), '--json', ...parameters), 'exit');
  if (code !== 0) throw new Error('The job that the history is copied from has failed.');

  const repository = await openRepository(`sqlite:${join(home, 'repository.db')}`);
  await addHistory(repository, jobs);
  await addLog(repository, 1, logBytes);
  await repository.close();

  const server = zbatch('console', '--app', app, '--no-open');
  const ended = once(server, 'exit');
  try {
    for await (const line of createInterface(server.stdout))
      if (line.includes('#token=')) return await work(new URL(line.trim()));
    throw new Error('The console has not started.');
  } finally {
    server.kill();
    await ended;
  }
}
