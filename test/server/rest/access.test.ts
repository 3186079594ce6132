import { afterAll, expect, test } from 'vitest';
import { parseGridJobId } from '../../../src/job/grid/job-id.js';
import { raiseAlert } from '../../../src/repository/alerts/alerts.js';
import { libertyApis } from '../../../src/server/rest/liberty/api.js';
import { v1Api } from '../../../src/server/rest/v1/api.js';
import { LIBERTY, restSite, USERS } from '../../support/rest.js';

const start = restSite();

const WHOSE = ['own', 'group', 'other'];

/** Whose jobs each user may read and control. */
const REACH = {
  batchAdmin: { read: WHOSE, control: WHOSE },
  batchSubmitter: { read: ['own'], control: ['own'] },
  batchMonitor: { read: WHOSE, control: [] },
  batchGroupAdmin: { read: ['group'], control: ['group'] },
  batchGroupMonitor: { read: ['group'], control: [] },
  guest: { read: [], control: [] },
};

const read = (query = '') => ({ access: 'read', query });
const control = (status = 200, query = '', isRunning = false) => ({ access: 'control', status, query, isRunning });
const only = (users, more = {}) => ({ users, ...more });
const SUBMITTERS = ['batchAdmin', 'batchSubmitter'];
const WITH_ROLE = USERS.filter((user) => user !== 'guest');
const stopOrRestart = [control(200, '?action=stop', true), control(200, '?action=restart')];
const logs = [read(), read('?type=text'), read('?type=zip')];

const HELLO = { application: 'payroll', job: 'hello' };
const saveJob = () => server.call('PUT /api/v1/saved-jobs/nightly', { json: { ...HELLO, replace: true } });
const addClass = () => server.call('PUT /api/v1/job-classes/nightly');
const addPacing = () => server.call('PUT /api/v1/pacing/nightly', { json: { rules: ['50%'] } });
const NIGHTLY = { name: 'nightly', cron: '0 22 * * *', ...HELLO };
const dropSchedule = () => server.call('DELETE /api/v1/schedules/nightly');
const scheduleAs = (as) => () =>
  dropSchedule().then(() => server.call('POST /api/v1/schedules', { as, json: NIGHTLY }));
const ownSchedules = (more) => [
  only(SUBMITTERS, { ...more, before: scheduleAs('batchSubmitter') }),
  only(['batchAdmin'], { ...more, before: scheduleAs('batchAdmin') }),
];

const LIBERTY_RULES = {
  'GET /jobinstances': { lists: (body) => body },
  'POST /jobinstances': only(SUBMITTERS, { status: 201, json: { applicationName: 'payroll', jobXMLName: 'hello' } }),
  'GET /jobinstances/{instanceId}': read(),
  'PUT /jobinstances/{instanceId}': stopOrRestart,
  'DELETE /jobinstances/{instanceId}': control(),
  'GET /jobinstances/{instanceId}/joblogs': logs,
  'DELETE /jobinstances/{instanceId}/joblogs': control(),
  'GET /jobinstances/{instanceId}/jobexecutions': read(),
  'GET /jobinstances/{instanceId}/jobexecutions/{executionNumber}': read(),
  'GET /jobinstances/{instanceId}/jobexecutions/{executionNumber}/stepexecutions/{stepName}': read(),
  'GET /jobinstances/{instanceId}/jobexecutions/{executionId}/joblogs': read('?type=text'),
  'GET /jobinstances/{instanceId}/jobexecnum/{executionNumber}': read(),
  'GET /jobinstances/{instanceId}/jobexecnum/{executionNumber}/stepexecutions/{stepName}': read(),
  'GET /jobinstances/{instanceId}/jobexecnum/{executionNumber}/joblogs': read('?type=text'),
  'GET /jobexecutions/{executionId}': read(),
  'PUT /jobexecutions/{executionId}': stopOrRestart,
  'GET /jobexecutions/{executionId}/jobinstance': read(),
  'GET /jobexecutions/{executionId}/stepexecutions': read(),
  'GET /jobexecutions/{executionId}/stepexecutions/{stepName}': read(),
  'GET /jobexecutions/{executionId}/joblogs': read('?type=text&part=part.1.log'),
  'GET /stepexecutions/{stepExecutionId}': read(),
};
const BULK_PURGE = { 'DELETE /jobinstances': { purges: true } };

const under = (root, rules) => Object.entries(rules).map(([route, rule]) => [route.replace(' ', ` ${root}`), rule]);

const RULES = Object.fromEntries([
  [`GET ${LIBERTY}`, only(USERS)],
  ...['', '/v1'].flatMap((version) => under(LIBERTY + version, LIBERTY_RULES)),
  ...['/v2', '/v3', '/v4'].flatMap((version) => under(LIBERTY + version, { ...LIBERTY_RULES, ...BULK_PURGE })),
  ...under('/api/v1', {
    'GET /jobs': { lists: (body) => body.items },
    'POST /jobs': [
      only(SUBMITTERS, { status: 201, json: HELLO }),
      only(['batchAdmin'], { status: 201, json: { ...HELLO, allowDuplicate: 'asked for' } }),
    ],
    'GET /jobs/{instanceId}': read(),
    'DELETE /jobs/{instanceId}': control(204),
    'POST /jobs/{instanceId}/restart': control(201),
    'POST /jobs/{instanceId}/abandon': control(),
    'POST /jobs/{instanceId}/stop': control(202, '', true),
    'POST /jobs/{instanceId}/cancel': control(202, '', true),
    'POST /jobs/{instanceId}/forcedCancel': { ...control(202, '', true), needsAdmin: true },
    'GET /job-ids/{jobId}': read(),
    'POST /jobs/{instanceId}/suspend': control(202, '', true),
    'POST /jobs/{instanceId}/resume': control(202, '', true),
    'GET /jobs/{instanceId}/rejects': read(),
    'GET /jobs/{instanceId}/changes': read(),
    'GET /executions/{executionId}': [read(), read('?wait=1')],
    'GET /executions/{executionId}/log': [read(), read('?follow=true')],
    'GET /events': [only(WITH_ROLE), read('?instanceId={instanceId}')],
    'GET /applications': only(WITH_ROLE),
    'GET /session': only(USERS, { isPublic: true }),
    // A password in the Authorization header is neither a sign-in nor the console's header.
    'POST /session': only([], { json: { user: 'batchAdmin', password: 'letmein' }, anonymous: 403 }),
    'DELETE /session': only([], { anonymous: 403 }),
    'GET /overview': only(WITH_ROLE),
    'GET /timeline': { lists: (body) => body.lanes.flatMap(({ runs }) => runs) },
    'GET /job-facets': only(WITH_ROLE),
    'GET /jobs/{instanceId}/activity': read(),
    'GET /jobs/{instanceId}/definition': read(),
    'GET /jobs/{instanceId}/history': read(),
    'GET /executions/{executionId}/log/entries': read(),
    'GET /definition': only(SUBMITTERS, { query: '?application=payroll&job=hello' }),
    'GET /audit': only(['batchAdmin']),
    'GET /me': only(USERS),
    'GET /executors': only(WITH_ROLE),
    'POST /executors/drain': only(['batchAdmin'], { status: 400, json: { server: 'unknown' } }),
    'POST /executors/undrain': only(['batchAdmin'], { status: 400, json: { server: 'unknown' } }),
    'GET /subscriptions': only(WITH_ROLE),
    'POST /subscriptions/remove': only(['batchAdmin'], { status: 400, json: { name: 'unknown' } }),
    'POST /takeover': only(['batchAdmin'], { json: { hosts: ['elsewhere'] } }),
    'GET /saved-jobs': only(WITH_ROLE),
    'GET /saved-jobs/{name}': only(SUBMITTERS, { before: saveJob }),
    'PUT /saved-jobs/{name}': only(['batchAdmin'], { json: { ...HELLO, replace: true } }),
    'DELETE /saved-jobs/{name}': only(['batchAdmin'], { status: 204, before: saveJob }),
    'GET /schedules': only(WITH_ROLE),
    'POST /schedules': only(SUBMITTERS, { status: 201, json: NIGHTLY, before: dropSchedule }),
    'GET /schedules/{name}': [
      only([...SUBMITTERS, 'batchMonitor'], { before: scheduleAs('batchSubmitter') }),
      only(['batchAdmin', 'batchMonitor'], { before: scheduleAs('batchAdmin') }),
    ],
    'PUT /schedules/{name}': ownSchedules({ json: { paused: true } }),
    'DELETE /schedules/{name}': ownSchedules({ status: 204 }),
    'GET /job-classes': only(WITH_ROLE),
    'PUT /job-classes/{name}': only(['batchAdmin'], { json: { maxJob: 5 } }),
    'DELETE /job-classes/{name}': only(['batchAdmin'], { status: 204, before: addClass }),
    'GET /job-ids': { lists: (body) => body.items.map(({ jobId }) => parseGridJobId(jobId)) },
    'POST /wsgrid': [
      only(SUBMITTERS, { json: { action: 'submit', requestId: 'first', ...HELLO } }),
      { ...read(), json: ({ jobId }) => ({ action: 'follow', jobId }) },
      { ...control(), json: ({ jobId }) => ({ action: 'follow', jobId, cancelAfterSeconds: 60 }) },
      { ...control(), json: ({ jobId }) => ({ action: 'restart', requestId: jobId, jobId }) },
      { ...control(200, '', true), json: ({ jobId }) => ({ action: 'cancel', jobId }) },
    ],
    'GET /alerts': { lists: (body) => body.items, query: '&state=all' },
    'POST /alerts/{alertId}/close': only(['batchAdmin']),
    'GET /pacing': only(WITH_ROLE),
    'PUT /pacing/{name}': only(['batchAdmin'], { json: { rules: ['50%'] } }),
    'DELETE /pacing/{name}': only(['batchAdmin'], { status: 204, before: addPacing }),
    'GET /usage': [
      only([...SUBMITTERS, 'batchMonitor']),
      only(['batchAdmin', 'batchMonitor'], { query: '?submitter=someone' }),
    ],
  }),
  ['GET /health', only(USERS, { isPublic: true })],
  ['GET /metrics', only(['batchAdmin', 'batchMonitor'])],
  ['GET /openapi.json', only(USERS)],
]);

const ROUTES = new Map(
  [v1Api, ...libertyApis].flatMap((api) =>
    api.routes.map((route) => [`${route.method} ${api.root}${route.path}`, route]),
  ),
);

const server = await start({ whenDone: afterAll, maxJobs: 10 });
const ofGroup = await start({ whenDone: afterAll, home: server.home, operationGroups: ['payroll'] });

async function newJob(user, whose, isRunning = false) {
  const [owner, submitter] = [whose === 'group' ? ofGroup : server, whose === 'own' ? user : 'someone'];
  const ids = await (isRunning ? owner.hold(submitter) : owner.run('halt', {}, submitter));
  const [{ stepExecutionId }] = await server.service.steps(ids.executionId);
  const { jobId } = await server.service.lifeCycle(ids.instanceId);
  const message = { id: 'ZBT9770W', text: 'Late.' };
  await raiseAlert(server.repository.tables, ids, { kind: 'notStarted', message, remedy: { by: 'start' } });
  return { ...ids, jobId, stepExecutionId, executionNumber: 0, stepName: 'work', owner };
}

/** For requests that must change nothing. */
const standing = new Map();

function standingJob(user, whose) {
  const key = whose === 'own' ? user : whose;
  if (!standing.has(key)) standing.set(key, newJob(user, whose));
  return standing.get(key);
}

/** Also checks that the answer is what the route says of itself. */
async function ask(route, user, { query = '', json }, job = {}) {
  const response = await server.open(
    (route + query).replace(/\{(\w+)\}/g, (_, name) => ({ name: 'nightly', alertId: 1, ...job })[name]),
    { as: user, json: typeof json === 'function' ? json(job) : json },
  );
  expect(response.headers.get('X-Zbatch-Version')).toMatch(/^\d+\.\d+\.\d+/);
  expect(response.headers.get('X-Content-Type-Options')).toBe('nosniff');
  const isJson = response.headers.get('Content-Type')?.startsWith('application/json');
  const body = isJson ? await response.json() : await response.body?.cancel();
  const reply = ROUTES.get(route)?.replies[response.status];
  if (response.ok && ROUTES.has(route)) expect(isJson ? reply.json.parse(body) : reply && undefined).toEqual(body);
  return { status: response.status, body };
}

const refusedWith = (route) => (route.includes(LIBERTY) ? 401 : 403);

async function checkUsers(route, rule, user) {
  await rule.before?.(user);
  const { status, body } = await ask(route, user, rule);
  expect(status, user).toBe(rule.users.includes(user) ? (rule.status ?? 200) : refusedWith(route));
  if (status === 201 && body.instanceId)
    await server.service.waitFor((await server.service.newestExecution(body.instanceId)).executionId);
}

async function checkJobs(route, rule, user) {
  for (const whose of WHOSE) {
    const isAllowed = REACH[user][rule.access].includes(whose) && (!rule.needsAdmin || user === 'batchAdmin');
    const changes = isAllowed && rule.access === 'control';
    const job = await (changes ? newJob(user, whose, rule.isRunning) : standingJob(user, whose));
    const { status } = await ask(route, user, rule, job);
    expect(status, `${user} on ${whose}${rule.query}`).toBe(isAllowed ? (rule.status ?? 200) : refusedWith(route));
    if (rule.isRunning && changes) job.owner.controller.notify(job.executionId, 'stop');
    for (const { executionId } of changes ? await server.service.running() : []) {
      await (job.owner.controller.endOf(executionId) ?? server.service.waitFor(executionId));
    }
  }
}

async function checkList(route, rule, user) {
  const jobs = [];
  for (const whose of WHOSE) jobs.push({ whose, ...(await standingJob(user, whose)) });
  const { status, body } = await ask(route, user, {
    query: (route.includes(LIBERTY) ? '?pageSize=1000' : '?limit=1000') + (rule.query ?? ''),
  });
  expect(status, user).toBe(user === 'guest' ? refusedWith(route) : 200);
  const listed = status === 200 ? rule.lists(body).map(({ instanceId }) => instanceId) : [];
  expect(jobs.filter((job) => listed.includes(job.instanceId)).map((job) => job.whose)).toEqual(REACH[user].read);
}

async function checkPurge(route, _rule, user) {
  const reach = REACH[user].control;
  const jobs = [];
  for (const whose of WHOSE)
    jobs.push({ whose, ...(await (reach.includes(whose) ? newJob : standingJob)(user, whose)) });
  const instanceIds = jobs.map(({ instanceId }) => instanceId);
  const { status } = await ask(route, user, { query: `?jobInstanceId=${instanceIds}` });
  expect(status, user).toBe(reach.length > 0 ? 200 : 401);
  const left = (await server.service.search({ instanceIds }, { offset: 0, limit: 3 })).map((job) => job.instanceId);
  expect(jobs.filter((job) => !left.includes(job.instanceId)).map((job) => job.whose)).toEqual(reach);
}

test('the table has a rule for every route that the server publishes, and for no other', async () => {
  const { paths } = (await server.call('GET /openapi.json')).body;
  const routes = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item).map((verb) => `${verb.toUpperCase()} ${path}`),
  );

  expect(Object.keys(RULES).sort()).toEqual(routes.sort());
});

test.each(Object.entries(RULES))("%s obeys every role on own, the group's and others' jobs", async (route, rules) => {
  for (const rule of [rules].flat()) {
    const anonymous = await ask(route, '', rule, await standingJob('batchAdmin', 'other'));
    expect(anonymous.status).toBe(rule.anonymous ?? (rule.isPublic ? 200 : 401));
    const check = rule.users ? checkUsers : rule.lists ? checkList : rule.purges ? checkPurge : checkJobs;
    for (const user of USERS) await check(route, rule, user);
  }
});

test('no refused request has changed a job', async () => {
  await standingJob('guest', 'other');
  for (const { instanceId, executionId } of await Promise.all(standing.values())) {
    expect(await server.service.instance(instanceId)).toMatchObject({ batchStatus: 'STOPPED', executionCount: 1 });
    expect(await server.service.logParts(executionId)).toHaveLength(1);
  }
});
