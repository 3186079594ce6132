import { afterAll, afterEach, beforeAll } from 'vitest';
import { eventually } from '../support/eventually.js';
import { restSite, step } from '../support/rest.js';
import { jobXml } from '../support/topology.js';

export const jobWith = (properties: Record<string, string>, steps = step('say'), id = 'post') => {
  const all = Object.entries({ say: 'hello', times: '1', exit: 'none', count: '2', ...properties });
  const list = all.map(([name, value]) => `<property name="${name}" value="${value}"/>`).join('');
  return jobXml(id, `<properties>${list}</properties>${steps}`);
};

const TABLES = ['JOBINSTANCE', 'AUDITENTRY', 'JOBCLASS', 'JOBSCHEDULE', 'JOBUSAGE', 'WORKIDENTITY', 'SAVEDJOB'];

/** Two servers in this process, with one repository that is emptied after each test. Call it at the top of the file. */
export function schedulerSite(newUrl?: () => Promise<string>) {
  const start = restSite();
  const closers = [];
  const site = {
    one: undefined,
    two: undefined,
    tables: undefined,
    call: (request: string, options = {}) => site.one.call(request.replace(' ', ' /api/v1'), options),
    post: (server, xml: string, more = {}, as = 'batchAdmin') =>
      server.call('POST /api/v1/jobs', { as, json: { application: 'payroll', jobXml: xml, ...more } }),
    submit: async (...given) => (await site.post(...given)).body.instanceId,
    job: async (instanceId: number) => (await site.call(`GET /jobs/${instanceId}`)).body,
    until: (instanceId: number, holds) => eventually(() => site.job(instanceId), holds),
    started: (instanceId: number) => site.until(instanceId, ({ batchStatus }) => batchStatus !== 'STARTING'),
    endOf: (instanceId: number) => site.until(instanceId, ({ returnCode }) => returnCode !== null),
    run: async (xml: string, more = {}, as = undefined) => site.endOf(await site.submit(site.one, xml, more, as)),
    setClass: (name: string, json: object) => site.call(`PUT /job-classes/${name}`, { json }),
  };
  beforeAll(async () => {
    const setup = {
      repositoryUrl: await newUrl?.(),
      whenDone: (close) => closers.push(close),
      maxJobs: 3,
      capabilities: { db2: true, cores: 4 },
      runOptionsFor: () => ({ dataSources: {}, systemProperties: {}, confinement: { folders: [site.one.home] } }),
    };
    site.one = await start(setup);
    site.two = await start({ ...setup, home: site.one.home });
    site.tables = site.one.repository.tables;
  });
  afterEach(async () => {
    await Promise.all([site.one, site.two].map(({ controller }) => controller.stopAll()));
    for (const table of TABLES) await site.tables.deleteFrom(table).execute();
  });
  afterAll(async () => {
    for (const close of closers) await close();
  });
  return site;
}
