import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createJobOperator } from '../../../dist/index.js';
import { projectRoot, tempFolder } from '../../support/folders.js';

async function run(folder: string, name: string, parameters: Record<string, string>) {
  const operator = await createJobOperator({ home: join(folder, 'home'), application: folder });
  onTestFinished(() => operator.close());
  const executionId = await operator.start(name, parameters);
  await operator.waitFor(executionId);
  const execution = await operator.getJobExecution(executionId);
  const rejects = [];
  for await (const reject of operator.getRejects(execution.instanceId)) rejects.push(reject);
  return { ...execution, steps: await operator.getStepExecutions(executionId), rejects };
}

test("the manual's job runs as a file's default export", async () => {
  const manual = readFileSync(join(projectRoot, 'docs/typescript-jobs.md'), 'utf8');
  const source = /```ts\n(.*?)```/s.exec(manual)[1].replace("'paid.csv'", "parameter('output')");
  const folder = tempFolder({ 'jobs/bonus.ts': source, 'in.csv': 'id,balance\na,1.50\nb,lots\nc,0.05\n' });
  const result = await run(folder, 'bonus', { input: join(folder, 'in.csv'), output: join(folder, 'out.csv') });

  expect(result).toMatchObject({ batchStatus: 'COMPLETED', steps: [{ metrics: { PROCESS_SKIP_COUNT: 1 } }] });
  expect(result.rejects).toMatchObject([{ raw: expect.stringContaining('b,lots') }]);
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('id,balance\na,11.50\nc,10.05\n');
});

test("an application's job takes its inline artifacts and error classes into partitions and flows", async () => {
  const numbers = Array.from({ length: 40 }, (_, index) => index);
  const folder = tempFolder({
    'in.txt': `${numbers.join('\n')}\n`,
    'index.ts': `
      import * as z from 'zbatch';
      class Odd extends Error {}
      const evens = z.step('evens')
        .read(z.textReader, { path: z.parameter('input') })
        .map((line) => { if (Number(line) % 2) throw new Odd(); return line; })
        .write(z.textWriter, { path: z.parameter('output') })
        .skip(Odd)
        .mapper(z.fileRangeMapper, { partitions: 2 });
      const says = (id: string, status: string) => z.step(id).batchlet(() => ({ process: () => status }));
      const sieve = z.job('sieve')
        .steps(
          z.split('both', z.flow('left', evens), z.flow('right', says('other', 'DONE'))),
          z.decision('count', () => ({ decide: (executions) => String(executions.length) })).nextOn('2', 'aside'),
          says('never', 'DONE'),
        )
        .branch(says('aside', 'DONE').endOn('DONE', { exitStatus: 'SIEVED' }));
      export default z.defineApplication({ jobs: [sieve] });`,
  });
  const result = await run(folder, 'sieve', { input: join(folder, 'in.txt'), output: join(folder, 'out.txt') });

  expect(result).toMatchObject({ batchStatus: 'COMPLETED', exitStatus: 'SIEVED' });
  expect(result.steps.map(({ stepName }) => stepName).sort()).toEqual(['aside', 'evens', 'other']);
  expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe(`${numbers.filter((n) => n % 2 === 0).join('\n')}\n`);
});
