import { expect, test } from 'vitest';
import { job, restSite, step } from '../support/rest.js';
import { COMMAND_RUNNER, defaults, jobStep, props, v } from '../support/xjcl.js';

const start = restSite();

async function site() {
  const runOptionsFor = () => ({ dataSources: {}, systemProperties: {}, confinement: { folders: [] } });
  const server = await start({ runOptionsFor, capabilities: { db2: true } });
  await server.repository.tables.deleteFrom('SAVEDJOB').execute();
  return {
    ...server,
    save: (name: string, json: object) => server.call(`PUT /api/v1/saved-jobs/${name}`, { json }),
    async runSaved(json: object) {
      const { body } = await server.call('POST /api/v1/jobs', { as: 'batchSubmitter', json });
      return (await server.call(`GET /api/v1/executions/${body.executionId}?wait=60`)).body;
    },
  };
}

test('a name that is taken is only replaced on request, and every change is audited', async () => {
  const { call, save } = await site();
  const [first, second] = [job('one', step('say')), job('two', step('say'))];

  expect((await save('pay', { jobXml: first })).body).toMatchObject({ name: 'pay', savedBy: 'batchAdmin' });
  expect((await save('pay', { jobXml: second })).status).toBe(409);
  expect((await call('GET /api/v1/saved-jobs/pay')).body.jobXml).toBe(first);
  await save('pay', { jobXml: second, replace: true });
  expect((await call('GET /api/v1/saved-jobs/pay')).body.jobXml).toBe(second);
  expect((await call('GET /api/v1/saved-jobs/pey')).text).toContain('pay');
  await call('DELETE /api/v1/saved-jobs/pay');

  expect((await call('GET /api/v1/saved-jobs/pay')).status).toBe(404);
  const { items } = (await call('GET /api/v1/audit')).body;
  expect(items.map(({ action, refusal }) => [action, refusal !== null]).reverse()).toEqual([
    ['save job', false],
    ['save job', true],
    ['save job', false],
    ['remove saved job', false],
  ]);
});

test.each([
  ['a b', { jobXml: job('one', step('say')) }, 'ZBT6501E'],
  ['pay', { jobXml: '<job name="pay">' }, 'pay:1'],
  ['pay', { jobXml: job('one', '<step id="empty"/>') }, 'empty'],
  ['pay', { job: 'hello' }, 'ZBT6504E'],
  ['pay', {}, 'ZBT6506E'],
])('saving %s as %j is refused', async (name, json, cause) => {
  const { call, save } = await site();

  expect(await save(name, json)).toMatchObject({ status: 400, text: expect.stringContaining(cause) });
  expect((await call('GET /api/v1/saved-jobs')).body.items).toEqual([]);
});

test('a saved job counts as deployed, and runs only in its own application', async () => {
  const { call, save, runSaved, service } = await site();
  await save('pay', { application: 'payroll', jobXml: job('pay', step('say')) });
  await save('alias', { application: 'payroll', job: 'hello' });

  const { instanceId, batchStatus } = await runSaved({ savedJob: 'pay' });

  expect(batchStatus).toBe('COMPLETED');
  expect((await service.instance(instanceId)).source).toMatchObject({ deployed: true, jobXmlName: 'saved/pay' });
  expect(await runSaved({ savedJob: 'alias' })).toMatchObject({ jobName: 'hello', batchStatus: 'COMPLETED' });
  const elsewhere = await call('POST /api/v1/jobs', { json: { savedJob: 'pay', application: 'other' } });
  expect(elsewhere.body.error.id).toBe('ZBT6505E');
});

test('a restart keeps the text that the job began with, even under the name of a deployed job', async () => {
  const { call, save, runSaved, service } = await site();
  await save('hello', {
    jobXml: job('hello', step('say', '<stop on="*" restart="later"/>') + step('say', '', 'later')),
  });
  const { instanceId } = await runSaved({ savedJob: 'hello', application: 'payroll' });
  await save('hello', { jobXml: job('hello', step('fail')), replace: true });

  const { executionId } = (await call(`POST /api/v1/jobs/${instanceId}/restart`)).body;

  expect((await service.waitFor(executionId)).batchStatus).toBe('COMPLETED');
  expect((await service.steps(executionId)).map(({ stepName }) => stepName)).toEqual(['later']);
});

test('saved xJCL names its own application, may run a command, and states its terms with variables', async () => {
  const { call, save, runSaved } = await site();
  const jobXml = `<job name="payroll" class="night" accounting="${v('dept')}">
    <job-scheduling-criteria><required-capability expression="db2"/></job-scheduling-criteria>
    ${defaults({ dept: 'D1', day: 'monday' })}
    ${props({ day: v('day'), 'zbatch.identifyingParameters': 'day' })}
    ${jobStep('say', COMMAND_RUNNER, props({ 'com.ibm.websphere.batch.cmdLine': 'true' }))}</job>`;
  await save('pay', { jobXml });

  const { batchStatus, instanceId } = await runSaved({ savedJob: 'pay', parameters: { dept: 'D42' } });

  expect(batchStatus).toBe('COMPLETED');
  const { items } = (await call('GET /api/v1/usage?by=accounting,jobClass,jobName&accounting=D42')).body;
  expect(items).toMatchObject([{ accounting: 'D42', jobClass: 'night', jobName: 'payroll' }]);
  const again = await call('POST /api/v1/jobs', { json: { savedJob: 'pay', parameters: { day: 'monday' } } });
  expect(again.body.error.message).toContain(`Job instance ${instanceId} of payroll`);
  expect((await save('broken', { jobXml: jobXml.replaceAll('classname', 'clasname') })).status).toBe(400);
});
