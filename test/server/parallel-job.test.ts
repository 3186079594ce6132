import { expect, test } from 'vitest';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { tempFolder } from '../support/folders.js';
import { topJob61, WSSPI } from '../support/parallel-job.js';
import { startServer } from '../support/server.js';
import { jobStep, props, v } from '../support/xjcl.js';

const MANAGER = `export default { artifacts: { Total() {
  let total = 0;
  return { analyze: (_job, _tx, _subJob, amount) => (total += amount), getReturnCode: () => total };
} } };`;

const PAYROLL = `let amount;
  export default { artifacts: {
    Pay: ({ properties }) => ({ processJobStep: () => (amount = Number(properties.amount)) && 'STEP_COMPLETE' }),
    'spi.parallel.SubJobCollector': () => ({ collect: () => amount }),
  } };`;

test('a top job in the 6.1 form runs in ParallelJobManager, and its sub-jobs in the application that they name', async () => {
  const top = topJob61({ [`${WSSPI}.jobs`]: 2, amount: 3, [`${WSSPI}.prop.amount.2`]: 4 });
  const server = await startServer({
    applications: {
      ParallelJobManager: {
        'index.mjs': MANAGER,
        'xd.spi.properties': 'spi.parallel.SubJobAnalyzer=Total',
        'jobs/top.xml': top,
      },
      payroll: { 'index.mjs': PAYROLL, 'jobs/other.xml': `<job name="payroll">${jobStep('pay', 'Pay')}</job>` },
    },
  });
  const call = async (path: string, options = {}) => (await server.fetch(`/api/v1${path}`, options)).json();
  const step = jobStep('pay', 'Pay', props({ amount: v('amount') }));
  const jobXml = `<job name="${v('jobname')}" default-application-name="payroll">${step}</job>`;
  await call('/saved-jobs/part', { method: 'PUT', json: { jobXml } });

  await call('/jobs', { json: { application: 'ParallelJobManager', job: 'top' } });
  const ended = await eventually(
    () => call('/jobs/1'),
    ({ returnCode }) => returnCode !== null,
  );
  expect(ended).toMatchObject({ error: null, lifeCycle: { state: 'ended', returnCode: 7 } });
  expect((await call('/jobs?topInstanceId=1')).items).toMatchObject(Array(2).fill({ application: 'payroll' }));
  expect((await server.fetch('/api/v1/jobs?topInstanceId=all')).status).toBe(400);

  const env = { ZBATCH_SERVER: server.url, ZBATCH_CA: server.certificateFile, ZBATCH_TOKEN_FILE: server.tokenFile };
  const listed = async (top: string) =>
    JSON.parse((await zbatch(tempFolder(), ['jobs', '--json', '--top-job', top], env)).stdout);
  expect(await listed('1')).toMatchObject([{ instanceId: 3 }, { instanceId: 2 }]);
  expect(await listed('none')).toMatchObject([{ instanceId: 1 }]);
});
