import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { jobsOf } from '../support/server-jobs.js';
import {
  CHECKPOINTED,
  COMMAND_RUNNER,
  defaults,
  every,
  GENERIC,
  jobStep,
  pattern,
  props,
  streams,
  v,
  xjcl,
} from '../support/xjcl.js';

const INDEX = `import { jobStepContext } from 'zbatch';
  export default { artifacts: {
    Lines: () => ({ fetchRecord: (input) => input.readLine(), writeRecord: (output, line) => output.write(line + '\\n') }),
    Rows: () => ({ getSQLQuery: () => 'INSERT INTO posting VALUES (?)', writeRecord: (statement, line) => statement.setValues(line) }),
    Upper: (context) => ({
      processRecord: (line) => line.toUpperCase(),
      completeProcessing: () => jobStepContext(context).getBatchDataStream('outputStream').write('END'),
    }),
  } };`;

const copy = (output: [string, Record<string, string>]) =>
  xjcl(
    every(2),
    defaults({ in: 'in' }),
    jobStep(
      'copy',
      GENERIC,
      CHECKPOINTED,
      streams(
        ['inputStream', pattern('TextFileReader'), { IMPLCLASS: 'Lines', FILENAME: v('in') }],
        ['outputStream', pattern(output[0]), output[1]],
      ),
      props({ BATCHRECORDPROCESSOR: 'Upper' }),
    ),
  );
const toFile = (FILENAME: string) => copy(['TextFileWriter', { IMPLCLASS: 'Lines', FILENAME, append: 'true' }]);
const toTable = (jdbc_url: string) => copy(['LocalJDBCWriter', { IMPLCLASS: 'Rows', jdbc_url }]);
const command = (cmdLine: string) =>
  xjcl(jobStep('a', COMMAND_RUNNER, props({ 'com.ibm.websphere.batch.cmdLine': cmdLine })));

test('the commands check xJCL, try it out, and take it through kills', async () => {
  const folder = tempFolder({
    'index.mjs': INDEX,
    'jobs/copy.xml': toFile(v('out')),
    'bad.xml': toFile('out').replace('"Upper"', '"Uper"'),
    in: 'a\nb\nc\n',
    out: 'old\n',
  });
  const written = () => readFileSync(join(folder, 'out'), 'utf8');

  const checked = await zbatch(folder, ['validate', 'jobs/copy.xml', 'bad.xml', '--app', '.']);
  expect(checked.stdout).toMatch(/copy.xml: valid\nbad.xml:4:\d+: ZBT2220E.*Did you mean "Upper"/);
  const tried = await zbatch(folder, ['run', 'copy', '-p', 'out=out', '--dry-run', '--limit', '1']);
  expect([tried.code, (tried.stdout + tried.stderr).match(/outputStream.*/g)?.[0], written()]).toEqual([
    0,
    expect.stringMatching(/A$/),
    'old\n',
  ]);

  const killed = await zbatch(folder, ['run', 'copy', '-p', 'out=out', '--json'], { ZBATCH_FAULT: 'after-flush:2' });
  expect(killed.json().lifeCycle).toEqual({
    jobId: 'Nightly:000001',
    state: 'restartable',
    stateCode: 8,
    returnCode: -12,
  });
  expect((await zbatch(folder, ['restart', '1'], { ZBATCH_FAULT: 'closed' })).code).toBe(1);
  expect([(await zbatch(folder, ['restart', '1'])).code, written()]).toEqual([0, 'old\nA\nB\nC\nEND\n']);
});

test('a server runs deployed and submitted xJCL, and a request reaches only what is granted', async () => {
  const outside = tempFolder();
  const server = await startServer({
    applications: {
      Nightly: {
        'index.mjs': INDEX,
        'jobs/copy.xml': toFile(v('out')),
        'jobs/env.xml': command(`echo ${v('env:SITE_KEY')}`),
      },
    },
    env: { SITE_KEY: 'k' },
  });
  const jobs = jobsOf(server, 'Nightly');
  writeFiles(jobs.workFolder, { in: 'a\n' });
  const asText = async (jobXml: string) => jobs.ended(await jobs.call('/jobs', { application: 'Nightly', jobXml }));

  const json = { applicationName: 'Nightly', jobXMLName: 'copy', jobParameters: { out: 'first' } };
  expect((await server.fetch('/ibm/api/batch/jobinstances', { json })).status).toBe(201);
  await jobs.call('/executions/1?wait=100');
  expect(await jobs.call('/job-ids/Nightly%3A1')).toMatchObject({ lifeCycle: { state: 'ended' } });
  expect((await server.fetch('/api/v1/job-ids/Daily:1')).status).toBe(404);
  await expect(jobs.call('/jobs/1/suspend?seconds=5', {})).rejects.toThrow('COMPLETED');
  const log = await (await server.fetch('/api/v1/executions/1/log')).text();
  expect(log).toMatch(/<job name="Nightly">.*in = in \(default\)\n {2}out = first \(submitted\)/s);
  expect((await jobs.run('env')).batchStatus).toBe('COMPLETED');

  writeFiles(outside, { 'elsewhere.xml': toFile('second') });
  const access = ['--server', server.url, '--token-file', server.tokenFile, '--ca', server.certificateFile];
  expect((await zbatch(outside, ['run', 'elsewhere.xml', ...access])).code).toBe(0);
  for (const name of ['first', 'second']) expect(readFileSync(join(jobs.workFolder, name), 'utf8')).toBe('A\nEND\n');

  const target = join(outside, 'out');
  await expect(jobs.submit('copy')).rejects.toThrow('ZBT2501E');
  await expect(asText(toFile(v('env:SITE_KEY')))).rejects.toThrow('ZBT2506E');
  await expect(asText(toFile(v('SITE_KEY')))).rejects.toThrow('ZBT2501E');
  const refused = [
    await jobs.run('copy', { out: target }),
    await asText(toFile(target)),
    await asText(toTable(`jdbc:sqlite:${target}`)),
    await asText(toTable(`jdbc:postgresql://127.0.0.1:${server.port}/bank`)),
    await asText(command(`touch ${target}`)),
    await asText(xjcl(`<job-step name="a"><exec executable="touch"><arg line="${target}"/></exec></job-step>`)),
  ];
  expect(refused.map(({ error }) => error?.slice(0, 8))).toEqual([
    'ZBT7603E',
    'ZBT7603E',
    'ZBT7603E',
    'ZBT7605E',
    'ZBT7602E',
    'ZBT7602E',
  ]);
  expect(existsSync(target)).toBe(false);
  await server.stop();
});
