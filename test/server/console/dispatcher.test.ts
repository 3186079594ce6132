import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.js';
import { DISPATCHER, executor, topology } from '../../support/topology.js';

const APPLICATION = {
  'index.ts': `import * as z from 'zbatch';
    const check = z.step('check').batchlet(() => ({ process() { throw new Error('out of order'); } }), { day: z.parameter('day', 'monday') });
    export default z.defineApplication({ jobs: [z.job('post').steps(check)] });`,
};

test("a dispatcher's console offers, explains and finds the jobs of its executors", async () => {
  const site = topology(`sqlite:${join(tempFolder(), 'repository.db')}`, APPLICATION);
  const [dispatcher, worker] = [await site.start('front', DISPATCHER), await site.start('back', executor())];
  const headers = { 'X-Zbatch-Console': '1' };
  const session = await dispatcher.fetch('/api/v1/session', { user: null, headers, json: { token: dispatcher.token } });
  expect(session.headers.get('Set-Cookie')).toMatch(
    /^__Host-zbatch-\d+=[\w-]{43}; Path=\/; .*HttpOnly; SameSite=Strict; Secure$/,
  );

  const POST = { language: 'code', flow: [{ id: 'check' }], parameters: [{ name: 'day', default: 'monday' }] };
  expect((await dispatcher.call('/applications')).items).toEqual([{ name: 'app', jobs: ['post'] }]);
  expect(await dispatcher.call('/definition?application=app&job=post')).toMatchObject(POST);
  expect((await dispatcher.call('/definition?application=none&job=post')).unavailable).toContain('application none');

  const failed = await dispatcher.submit('post', { day: 'a=b' });
  await dispatcher.endOf(failed);
  for (const server of [dispatcher, worker])
    expect(await server.call(`/jobs/${failed}/definition`)).toMatchObject(POST);
  await worker.stop();
  const queued = await dispatcher.submit('post', { day: 'friday' });

  expect(await dispatcher.call('/overview')).toMatchObject({
    queued: [
      {
        instanceId: queued,
        jobXmlName: 'post',
        waiting: expect.stringMatching(/no live executor.* application is app;/),
      },
    ],
    failed: [{ instanceId: failed, error: expect.stringContaining('out of order') }],
  });
  expect((await dispatcher.call('/timeline')).lanes).toMatchObject([{ name: 'back', runs: [{ instanceId: failed }] }]);
  expect(await dispatcher.call(`/jobs/${queued}/definition`)).toMatchObject(POST);
  const found = async (query: string) => (await dispatcher.call(`/jobs?${query}`)).items?.map((job) => job.instanceId);
  const queries = ['parameter=day=a=b', 'parameter=d*=fri*', 'q=POS', 'updatedBefore=2001-01-01', 'parameter=day'];
  expect(await Promise.all(queries.map(found))).toEqual([[failed], [queued], [queued, failed], [], undefined]);
});
