// Real servants, which a bad address can take with it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { administrator } from '../../src/operator/access.js';
import { BatchService } from '../../src/operator/batch-service.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { Controller } from '../../src/server/controller.js';
import { ServantPool } from '../../src/server/servant-pool.js';
import { artifactXml, sourceOf, useLibrary } from '../support/cobol.js';
import { tempFolder } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';

const library = useLibrary('ACT', 'TALLY-UP');

async function startServer(appFolder = library) {
  const folder = tempFolder();
  const repository = await openRepository(`sqlite:${folder}/repository.db`);
  const controller = new Controller({
    ...{ repository, pool: new ServantPool(), logFolder: join(folder, 'logs'), serverId: 'test' },
    ...{ leaseMs: 60_000, maxJobs: 4, killsStalled: true },
    runOptionsFor: () => ({ dataSources: {}, systemProperties: {}, confinement: { folders: [folder] } }),
  });
  onTestFinished(async () => {
    await controller.close();
    await repository.close();
  });
  const service = new BatchService(repository.tables, controller, administrator('test'));
  async function run(body: string, deployed = true, parameters = {}) {
    const text = jobXml(`<step id="act">${body}</step>`);
    const source = {
      appName: 'app',
      appFolder,
      jobXmlName: null,
      jobFile: null,
      jobXml: text,
      workFolder: folder,
      deployed,
    };
    return service.waitFor((await service.submit({ source, parameters })).executionId);
  }
  return { folder, service, run };
}

const chunkOver = (name: string, properties = {}) =>
  [
    `<chunk item-count="1">${artifactXml('reader', 'textReader', { path: `${name}.txt` })}`,
    artifactXml('processor', 'cobolProcessor', { source: sourceOf('ACT'), library, ...properties }),
    `${artifactXml('writer', 'csvWriter', { path: `${name}.csv` })}</chunk>`,
  ].join('');

test('a bad address fails its step with the cause, another job goes on, and the restart completes', async () => {
  const { folder, service, run } = await startServer();
  writeFileSync(join(folder, 'bad.txt'), 'COUNT\nCOUNT\nOVERRUN\n');
  writeFileSync(join(folder, 'good.txt'), 'COUNT\n');
  const [bad, good] = await Promise.all([run(chunkOver('bad')), run(chunkOver('good'))]);
  const cause = { message: expect.stringMatching(/^ZBT9617E: COBOL program ACT used a bad address \(SIGSEGV\)/) };
  expect([bad, good]).toMatchObject([{ batchStatus: 'FAILED', failure: cause }, { batchStatus: 'COMPLETED' }]);
  expect(await service.steps(bad.executionId)).toMatchObject([{ batchStatus: 'FAILED' }]);

  writeFileSync(join(folder, 'bad.txt'), 'COUNT\nCOUNT\nCOUNT\n');
  const { executionId } = await service.restart(bad.executionId, { parameters: {} });
  expect((await service.waitFor(executionId)).batchStatus).toBe('COMPLETED');
  expect(readFileSync(join(folder, 'bad.csv'), 'utf8').split(/\s+/)).toEqual([
    'OWN,CALLED,SHARED',
    '1,1,1',
    '2,2,2',
    '1,1,1',
    '',
  ]);
});

test('the work folder, where requests can write, supplies no module', async () => {
  const { folder, run } = await startServer(tempFolder());
  writeFileSync(join(folder, 'in.txt'), 'COUNT\n');
  cpSync(join(library, 'ACT.so'), join(folder, 'cobol/ACT.so'));
  const writer = artifactXml('writer', 'textWriter', { path: 'EXIT.so' });
  const writing = `<chunk>${artifactXml('reader', 'textReader', { path: 'in.txt' })}${writer}</chunk>`;
  expect((await run(writing, false)).failure.message).toContain('ZBT7619E');
  const unfound = await run(
    artifactXml('batchlet', 'cobolBatchlet', { program: 'ACT', parm: "#{jobParameters['p']}" }),
  );
  expect(unfound.failure.message).toContain('ZBT9612E');
});

test("a program's CALL prefers the library to the work folder", async () => {
  const { folder, run } = await startServer();
  writeFileSync(join(folder, 'in.txt'), 'COUNT\n');
  writeFileSync(join(folder, 'TALLY-UP.so'), 'an old copy');
  expect((await run(chunkOver('in'))).batchStatus).toBe('COMPLETED');
});

test('neither submitted text nor a parameter chooses a module', async () => {
  const { folder, run } = await startServer();
  writeFileSync(join(folder, 'in.txt'), 'COUNT\n');
  const given = "#{jobParameters['given']}";
  const runs = [
    await run(chunkOver('in'), false),
    await run(artifactXml('batchlet', 'cobolBatchlet', { program: 'ACT' }), false),
    await run(chunkOver('in', { library: given }), true, { given: library }),
    await run(artifactXml('batchlet', 'cobolBatchlet', { program: given, library }), true, { given: 'ACT' }),
    await run(artifactXml('batchlet', 'cobolBatchlet', { program: 'ACT', library, 'dd.IN': given }), true, {
      given: `${library}/ACT.so`,
    }),
  ];
  expect(runs.map(({ failure }) => failure.message.split(':')[0])).toEqual([...Array(4).fill('ZBT9627E'), 'ZBT7603E']);
});
