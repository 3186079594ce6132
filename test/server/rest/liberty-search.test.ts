import { get } from 'node:http';
import { json as readJson } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { timestamp } from '../../../src/repository/columns.js';
import { formatDate } from '../../../src/repository/liberty-json.js';
import { parseDays } from '../../../src/server/rest/liberty/dates.js';
import { LIBERTY, restSite, signedIn } from '../../support/rest.js';

const start = restSite();

const daysAgo = (days) => new Date(new Date().setDate(new Date().getDate() - days));

async function backdate(server, instanceId, created, updated = created) {
  const times = { CREATETIME: timestamp(created), UPDATETIME: timestamp(updated) };
  await server.repository.tables
    .updateTable('JOBINSTANCE')
    .set(times)
    .where('JOBINSTANCEID', '=', instanceId)
    .execute();
}

describe('search', async () => {
  const closers = [];
  const server = await start({ whenDone: (close) => closers.push(close) });
  beforeAll(async () => {
    await server.run('hello', { exit: '100%', region: 'East', run: '1' }, 'Zoë');
    await server.run('hello', { exit: '100 ok', region: 'east_1' }, 'bob');
    await server.run('halt', { region: 'West', run: '1' }, 'bob');
    await server.run('hello', { exit: "a?[c]'\\", region: 'eastX1', password: 'hunter2' }, 'Bob');
    await server.service.restart(3, { parameters: { region: 'North' }, keepParameters: false });
    await server.service.waitFor(5);
    await backdate(server, 1, new Date(2020, 0, 31, 23, 59, 59, 999), daysAgo(0));
    await backdate(server, 2, new Date(2020, 1, 1));
    await backdate(server, 3, daysAgo(10));
  });
  afterAll(() => closers[0]());

  test.each([
    ['v1', '', [4, 3, 2, 1]],
    ['v1', 'page=1&pageSize=3', [1]],
    ['v1', 'jobInstanceId=2', [4, 3, 2, 1]],
    ['v2', 'page=1&pageSize=2', [3, 4]],
    ['v2', 'jobInstanceId=2', [2]],
    ['v2', 'jobInstanceId=4,1', [1, 4]],
    ['v2', 'jobInstanceId=2:3', [2, 3]],
    ['v2', 'jobInstanceId=>3', [3, 4]],
    ['v2', 'jobInstanceId=<2', [1, 2]],
    ['v2', 'createTime=2020-01-31', [1]],
    ['v2', 'createTime=2020-01-01:2020-02-01', [1, 2]],
    ['v2', 'createTime=>11d', [3, 4]],
    ['v2', 'createTime=<5d', [1, 2, 3]],
    ['v2', 'instanceState=stopped,Failed', [3]],
    ['v2', 'instanceState=COMPLETED&jobInstanceId=>2', [2, 4]],
    ['v2', 'exitStatus=100*', [1, 2]],
    ['v2', 'exitStatus=*%25', [1]],
    ['v2', 'exitStatus=1_0*', []],
    ['v2', 'exitStatus=1?0*', []],
    ['v2', 'exitStatus=[1]*', []],
    ['v2', 'exitStatus=*%00', []],
    ['v2', "exitStatus=*?[c]'%5C", [4]],
    ['v2', "exitStatus=*'+OR+'1'='1", []],
    ['v2', 'lastUpdatedTime=>1d&jobParameter.run=9', [1, 2, 3, 4]],
    ['v3', 'exitStatus=100+ok&exitStatus=STOPPED', [2]],
    ['v3', 'lastUpdatedTime=>1d', [1, 4]],
    ['v3', 'jobParameter.region=east_*', [2]],
    ['v3', 'jobParameter.reg*=*st', [1, 3]],
    ['v3', 'jobParameter.region=West&jobParameter.run=1', [3]],
    ['v3', 'jobParameter.region=North&jobParameter.run=1', []],
    ['v3', 'jobParameter.password=hunt*', []],
    ['v3', 'sort=-createTime', [4, 3, 2, 1]],
    ['v3', 'sort=-submitter,-createTime', [3, 2, 1, 4]],
    ['v3', 'sort=batchStatus,amcName,-jobXMLName', [3, 1, 2, 4]],
    ['v4', 'exitStatus=100+ok&exitStatus=STOPPED', [2, 3]],
    ['v4', 'submitter=bob', [2, 3]],
    ['v4', 'submitter=b*', [2, 3]],
    ['v4', 'submitter=BOB&submitter=ZO%C3%8B&ignoreCase=true', [1, 2, 3, 4]],
    ['v4', 'jobParameter.REGION=east&ignoreCase=true', [1]],
    ['v4', 'jobName=ha*', [3]],
    ['v4', 'appName=pay*&jobName=halt', [3]],
    ['v4', 'appName=payroll%23payroll.war&jobName=halt', [3]],
    ['v4', 'appName=*.war', []],
  ])('%s ?%s finds %j', async (version, query, instanceIds) => {
    // As batchManager does, this sends < and > as they are.
    const request = { path: `${LIBERTY}/${version}/jobinstances?${query}`, headers: signedIn('batchAdmin') };
    const found = await readJson(await new Promise((resolve) => get(server.url, request, resolve)));

    expect(found.map(({ instanceId }) => instanceId)).toEqual(instanceIds);
  });

  test.each([
    'page=-1',
    'pageSize=10001',
    'pageSize=many',
    'jobInstanceId=',
    'jobInstanceId=1:2:3',
    'jobInstanceId=1;DROP',
    'createTime=2020-02-30',
    'createTime=3d',
    'instanceState=DONE',
    'exitStatus=',
  ])('?%s is refused, and named', async (query) => {
    const { status, text } = await server.call(`GET ${LIBERTY}/v4/jobinstances?${query}`);
    expect([status, text]).toEqual([400, expect.stringContaining(`"${query.split('=')[0]}`)]);
  });

  test('from v3, what is unknown is ignored and listed, as text', async () => {
    const { body, headers } = await server.call(
      `GET ${LIBERTY}/v3/jobinstances?jobName=x&a%0D%0AX:%C3%A9=1&sort=size,-createTime`,
    );

    expect(body).toHaveLength(4);
    expect(headers.get('X-IBM-Unrecognized-Fields')).toBe('jobName, a%0D%0AX%3A%C3%A9, size');
  });

  test.each([
    ['v2', '', 'needs a filter'],
    ['v4', 'page=0&pageSize=50&purgeJobStoreOnly=false&sort=createTime&ignoreCase=true', 'needs a filter'],
    ['v4', 'instanceState=COMPLETED&jobname=halt', 'Did you mean "jobName"?'],
    ['v3', 'instanceState=COMPLETED&jobName=halt', 'does not know "jobName"'],
    ['v2', 'instanceState=COMPLETED&jobParameter.run=1', 'does not know "jobParameter.run"'],
    ['v4', 'instanceState=COMPLETED&sort=age&pageSize=1', 'does not know "age"'],
    ['v4', 'jobParameter.=1', 'does not know'],
    ['v4', 'jobInstanceId=>1&jobInstanceId=<2', 'more than once'],
    ['v4', 'jobInstanceId=', 'jobInstanceId'],
    ['v4', 'jobName=', 'jobName'],
    ['v4', 'jobInstanceId=1&purgeJobStoreOnly=yes', 'purgeJobStoreOnly'],
  ])('a bulk purge with %s ?%s is refused', async (version, query, words) => {
    const { status, text } = await server.call(`DELETE ${LIBERTY}/${version}/jobinstances?${query}`);

    expect([status, text]).toEqual([400, expect.stringContaining(words)]);
    expect(await server.service.count({})).toBe(4);
  });
});

test('a bulk purge takes one page, and leaves a running job', async () => {
  const server = await start();
  await server.run('hello');
  await server.hold();
  await server.run('hello');
  const { text } = await server.call(
    `DELETE ${LIBERTY}/v4/jobinstances?jobName=hello&jobName=hold&page=0&pageSize=2&permitRedirect=true`,
  );

  const active = 'ZBT6112E: Job instance 2 is running. Stop it before you purge it.';
  const results = [
    { instanceId: 1, purgeStatus: 'COMPLETED', message: 'Successful purge.', redirectUrl: '' },
    { instanceId: 2, purgeStatus: 'STILL_ACTIVE', message: active, redirectUrl: '' },
  ];
  expect(text).toBe(JSON.stringify(results, null, 4));
  expect(await server.service.count({})).toBe(2);
});

describe("dates are in the server's zone", () => {
  afterEach(() => vi.unstubAllEnvs());

  test.each([
    ['UTC', '2017/01/24 02:07:37.044 +0000'],
    ['America/St_Johns', '2017/01/23 22:37:37.044 -0330'],
    ['Asia/Kolkata', '2017/01/24 07:37:37.044 +0530'],
  ])('in %s', (zone, shown) => {
    vi.stubEnv('TZ', zone);
    expect(formatDate(new Date('2017-01-24T02:07:37.044Z'))).toBe(shown);
  });

  test('also on a day of 23 hours', () => {
    vi.stubEnv('TZ', 'America/New_York');
    const day = { from: new Date('2024-03-10T05:00Z'), before: new Date('2024-03-11T04:00Z') };
    const now = new Date('2024-03-14T03:59Z');

    expect(parseDays('2024-03-10')).toEqual(day);
    expect({ ...parseDays('>3d', now), ...parseDays('<3d', now) }).toEqual(day);
  });
});
