import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { consolePages } from '../../../src/server/console/pages.js';
import { startZbatch, zbatch } from '../../support/cli.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { job, reading, restSite, signedIn } from '../../support/rest.js';

const start = restSite();
const server = await start({ whenDone: afterAll });
const CONSOLE = { 'X-Zbatch-Console': '1' };
const HELLO = { application: 'payroll', job: 'hello' };

const signIn = (user: string, password = 'letmein', headers = CONSOLE) =>
  server.call('POST /api/v1/session', { as: '', headers, json: { user, password } });

const cookieIn = ({ headers }) => ({ Cookie: headers.get('Set-Cookie').split(';')[0] });

const statusOf = async (call: string, headers, json?) => (await server.call(call, { as: '', headers, json })).status;

test("a session has its user's roles on every server of the repository, until the sign-out", async () => {
  const answer = await signIn('batchMonitor');
  const headers = { ...cookieIn(answer), ...CONSOLE };
  expect(answer.body.user).toMatchObject({
    name: 'batchMonitor',
    may: { submit: false, read: 'all', control: 'none' },
  });
  expect([await statusOf('GET /api/v1/jobs', headers), await statusOf('POST /api/v1/jobs', headers, HELLO)]).toEqual([
    200, 403,
  ]);

  const other = await start({ home: server.home });
  const Cookie = headers.Cookie.replace(/^zbatch-\d+/, `zbatch-${new URL(other.url).port}`);
  const there = { as: '', headers: { ...CONSOLE, Cookie } };
  expect((await other.call('GET /api/v1/me', there)).body.name).toBe('batchMonitor');
  expect((await other.call('DELETE /api/v1/session', there)).headers.get('Set-Cookie')).toContain('Max-Age=0');

  // Nor does a password that the browser remembers keep the console open.
  const after = await server.call('GET /api/v1/jobs', { as: '', headers: { ...headers, ...signedIn('batchAdmin') } });
  expect([after.status, after.headers.get('WWW-Authenticate')]).toEqual([401, 'Session']);
  expect((await server.call('GET /api/v1/session', { as: '', headers })).body).toMatchObject({
    signIn: 'password',
    user: null,
  });
  const { items } = (await server.call('GET /api/v1/audit')).body;
  expect(items.map(({ action }) => action)).toEqual(['sign out', 'submit', 'sign in']);
});

test('a wrong password, or a user with no role, gets no cookie and is audited', async () => {
  const answers = [await signIn('batchSubmitter', 'wrong'), await signIn('guest')];
  expect(answers.map(({ status, headers }) => [status, headers.get('Set-Cookie')])).toEqual([
    [401, null],
    [403, null],
  ]);
  expect((await server.call('GET /api/v1/audit?limit=2')).body.items).toMatchObject(
    ['guest', 'batchSubmitter'].map((user) => ({
      user,
      action: 'sign in',
      refusal: expect.stringMatching(/^(ZBT|CWWKY)\d+/),
    })),
  );
});

test("the cookie changes nothing without the console's header, or from another site", async () => {
  const cookie = cookieIn(await signIn('batchAdmin'));
  const foreign = [{ Origin: 'http://localhost:1' }, { Origin: 'null' }, { 'Sec-Fetch-Site': 'same-site' }];
  for (const headers of [{}, ...foreign.map((header) => ({ ...CONSOLE, ...header }))]) {
    expect(await statusOf('POST /api/v1/jobs', { ...cookie, ...headers }, HELLO)).toBe(403);
    expect(await statusOf('POST /ibm/api/batch/jobinstances', { ...cookie, ...headers }, {})).toBe(403);
    expect(await statusOf('DELETE /api/v1/session', { ...cookie, ...headers })).toBe(403);
    expect((await signIn('batchAdmin', 'letmein', headers)).status).toBe(403);
  }
  // A download and an event stream can send no header.
  expect((await server.call('GET /api/v1/jobs', { as: '', headers: cookie })).body.total).toBe(0);
  expect(await statusOf('POST /api/v1/jobs', { ...cookie, ...CONSOLE, Origin: server.url }, HELLO)).toBe(201);
});

test('a sign-out cuts the streams of that session, and of no other', async () => {
  const [leaving, staying] = [cookieIn(await signIn('batchMonitor')), cookieIn(await signIn('batchMonitor'))];
  const events = async (headers) => reading(await server.open('GET /api/v1/events', { as: '', headers }));
  const [kept, cut] = [await events(staying), await events(leaving)];
  expect(await statusOf('DELETE /api/v1/session', { ...leaving, ...CONSOLE })).toBe(204);
  await expect(cut.until()).rejects.toThrow('terminated');
  await server.call('POST /api/v1/jobs', { json: HELLO });
  expect(await kept.until('COMPLETED')).toContain('"jobName":"hello"');
  await kept.close();
});

test("a session ends when its user's password changes, and the repository does not hold its secret", async () => {
  let proof = 'first';
  const store = server.service.sessions(() => proof);
  const secret = await store.open({ name: 'ann', groups: [], roles: ['batchMonitor'] });
  const rows = await server.repository.tables.selectFrom('CONSOLESESSION').selectAll().execute();
  expect(JSON.stringify(rows)).not.toContain(secret);
  expect(await store.find(secret)).toMatchObject({ user: 'ann' });
  proof = 'second';
  expect(await store.find(secret)).toBeUndefined();
});

test('the pages need no sign-in, load nothing from outside, and are all that is served of their folder', async () => {
  const folder = tempFolder({ 'index.html': '<p>console', 'assets/app-1.js': 'run()', 'other.txt': 'private' });
  const site = await start({ home: server.home });
  site.app.use(consolePages(folder));
  const get = (path: string, headers = {}) => site.call(`GET ${path}`, { as: '', headers, cache: 'force-cache' });
  const [page, script] = [await get('/'), await get('/assets/app-1.js')];

  expect([page.text, script.text]).toEqual(['<p>console', 'run()']);
  expect(page.headers.get('Content-Security-Policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(script.headers.get('Cache-Control')).toContain('immutable');
  expect((await get('/', { 'If-None-Match': page.headers.get('ETag') })).status).toBe(304);
  for (const path of ['/other.txt', '/assets/..%2Fother.txt', '/assets/none.js'])
    expect((await get(path)).status).toBe(404);
});

/** To the console's port on loopback, under the name that its link has. */
function ask(link: URL, call: string, { json, headers = {} } = {}) {
  const [method, path] = call.split(' ');
  const all = { Host: link.host, 'Content-Type': 'application/json', ...CONSOLE, ...headers };
  return new Promise((resolve, reject) => {
    const options = { host: '127.0.0.1', port: link.port, method, path: `/api/v1${path}`, headers: all };
    request(options, async (reply) => {
      const body = JSON.parse(Buffer.concat(await reply.toArray()).toString());
      resolve({ status: reply.statusCode, Cookie: reply.headers['set-cookie']?.[0].split(';')[0], body });
    })
      .on('error', reject)
      .end(json && JSON.stringify(json));
  });
}

test('zbatch console lets in only whoever has its link, once, and runs the jobs of its applications', async () => {
  const folder = tempFolder();
  const properties = '<properties><property name="command" value="true"/></properties>';
  writeFiles(join(folder, 'app'), {
    'jobs/noop.xml': job('noop', `<step id="a"><batchlet ref="commandBatchlet">${properties}</batchlet></step>`),
  });
  const command = startZbatch(folder, ['console', '--app', 'app', '--no-open']);
  const link = new URL((await command.printed(/http:\S+(?=\n)/))[0]);
  const json = { token: link.hash.replace('#token=', '') };

  expect((await ask(link, 'GET /jobs')).status).toBe(401);
  expect((await ask(link, 'POST /session', { json, headers: { Host: 'other.localhost' } })).status).toBe(403);
  const { Cookie } = await ask(link, 'POST /session', { json });
  expect((await ask(link, 'POST /session', { json })).body.error.id).toBe('ZBT7633E');
  await command.printed(/Signed in.*\n.*#token=/);

  const headers = { Cookie };
  expect((await ask(link, 'GET /applications', { headers })).body.items).toEqual([{ name: 'app', jobs: ['noop'] }]);
  await ask(link, 'POST /jobs', { headers, json: { application: 'app', job: 'noop' } });
  expect((await ask(link, 'GET /executions/1?wait=100', { headers })).body.batchStatus).toBe('COMPLETED');
  command.child.kill('SIGINT');
  expect(await command.ended).toMatchObject({ code: 0, stderr: '' });

  const refused = await zbatch(folder, ['console', '--app', 'none']);
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('ZBT7431E')]);
});
