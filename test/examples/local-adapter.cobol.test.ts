import { cpSync, readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/folders.js';
import { adapterPlace, buildNative, execute, native, startProgram } from '../support/local-adapter.js';
import { runServer } from '../support/server.js';

const example = join(projectRoot, 'examples/local-adapter');

test('COBOL calls a service and submits a job, whose step calls a service that COBOL hosts', async () => {
  await buildNative();
  const place = adapterPlace({ applications: {} });
  const work = join(place.folder, 'work/Exchange');
  cpSync(example, join(place.folder, 'dropins/Exchange'), { recursive: true });
  cpSync(join(example, 'data'), work, { recursive: true });
  const options = [
    '-x',
    '-fstatic-call',
    '-I',
    native('client/copybooks'),
    '-I',
    join(example, 'copybooks'),
    '-L',
    native('build/Release'),
    '-lzbatch',
  ];
  for (const name of ['FXRATES', 'NIGHTRUN'])
    await execute('cobc', [...options, join(example, 'cobol', `${name}.cbl`)], { cwd: work });
  const server = await runServer(place);
  const start = (name: string) =>
    startProgram(server, [join(work, name)], { env: { LD_LIBRARY_PATH: native('build/Release') } });
  function nightRun(date: string) {
    const { child, ended } = start('NIGHTRUN');
    child.stdin.end(`${date}\n`);
    return ended;
  }

  expect(await nightRun('20260122')).toMatchObject({
    code: 12,
    lines: ['VALUE DATE 20260123', 'JOB 000000000000001 FAILED   '],
  });
  const host = start('FXRATES');
  expect(await host.nextLine()).toBe('FXRATES IS READY');
  const friday = { code: 0, lines: ['VALUE DATE 20260126', 'JOB 000000000000002 COMPLETED'] };
  expect(await nightRun('20260123')).toMatchObject(friday);
  expect(await nightRun('20260123')).toMatchObject(friday);
  expect(await nightRun('someday')).toMatchObject({
    code: 8,
    stdout: expect.stringContaining('"someday " is not a date'),
  });

  expect(readFileSync(join(work, 'euros.csv'), 'utf8').trim().split(/\r?\n/)).toEqual([
    'id,currency,amount,euros,valueDate',
    '1,USD,100.00,92.15,20260126',
    '2,GBP,19.99,23.47,20260126',
    '4,CHF,-250.50,-266.28,20260126',
  ]);
  expect(await (await server.fetch('/api/v1/jobs/2/rejects')).text()).toContain('THERE IS NO RATE FOR THIS CURRENCY');
  await server.stop();
  const { lines } = await host.ended;
  expect(lines.slice(1, -1)).toEqual(['USD', 'GBP', 'XXX', 'CHF'].map((code) => `${code} FOR ${userInfo().username}`));
  expect(lines.at(-1)).toContain('ZBT9558E');
});
