import { expect, test } from 'vitest';
import { job, step } from '../../src/index.js';
import { runJob } from '../../src/testing/index.js';

const asking = job('ask').steps(
  step('ask').batchlet(({ callHosted }) => ({
    process: async () => String(await callHosted('HOST/SHOUT', Buffer.from('quiet'))),
  })),
);

test('a stand-in answers for a hosted service, and a missing one fails the step', async () => {
  const shout = (request: Buffer) => Buffer.from(String(request).toUpperCase());
  expect((await runJob(asking, { hosted: { 'HOST/SHOUT': shout } })).step('ask').exitStatus).toBe('QUIET');

  const failed = await runJob(asking, { hosted: { 'HOST/SHOOT': shout } });
  expect(failed.batchStatus).toBe('FAILED');
  expect(failed.log.join()).toContain('no stand-in for HOST/SHOUT. Did you mean "HOST/SHOOT"?');
});
