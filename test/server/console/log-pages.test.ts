import { afterAll, expect, test } from 'vitest';
import { appendLogBlocks, deleteLogBlocks } from '../../../src/repository/job-logs.js';
import { restSite } from '../../support/rest.js';

const server = await restSite()({ whenDone: afterAll });

const pageOf = async (executionId: number, query = '') =>
  (await server.call(`GET /api/v1/executions/${executionId}/log/entries?${query}`)).body;

const textsOf = (items) => items.map(({ text }) => text);

/** An ended execution whose log is these blocks of texts. */
async function logged(blocks: string[][]) {
  const { executionId } = await server.run('hello');
  const line = (text: string) => `[1/31/31 3:04:05:006 GMT] ${'app'.padEnd(60)}   ${text}\n`;
  const rows = blocks.map((texts) => ({ partPath: 'part.1.log', text: texts.map(line).join('') }));
  await deleteLogBlocks(server.repository.tables, executionId);
  await appendLogBlocks(server.repository.tables, executionId, rows);
  return executionId;
}

async function forwards(executionId: number, query: string) {
  const pages = [await pageOf(executionId, `${query}&after=start`)];
  while (pages.at(-1).hasNewer) pages.push(await pageOf(executionId, `${query}&after=${pages.at(-1).newer}`));
  return pages.map(({ items }) => textsOf(items));
}

async function backwards(executionId: number, query: string) {
  const pages = [await pageOf(executionId, query)];
  while (pages[0].older) pages.unshift(await pageOf(executionId, `${query}&before=${pages[0].older}`));
  return pages.map(({ items }) => textsOf(items));
}

test('pages of any size give each entry once, in both directions, with a search or without', async () => {
  const blocks = [['a1', 'b2', 'a3'], ['b4'], ['a5\n  and a second line', 'a6'], ['b7', 'b8']];
  const id = await logged(blocks);
  for (const search of ['', 'B', 'second']) {
    const wanted = blocks.flat().filter((text) => text.includes(search.toLowerCase()));
    for (const limit of [1, 2, 3, 8])
      for (const read of [forwards, backwards])
        expect((await read(id, `limit=${limit}&search=${search}`)).flat()).toEqual(wanted);
  }
});

test('an entry that a search has found is shown among its neighbours', async () => {
  const id = await logged([['one', 'two'], ['WARN (a+b) <i>', 'ERROR four'], ['five']]);
  const [hit, ...others] = (await pageOf(id, `search=${encodeURIComponent('(A+')}`)).items;
  expect([hit, others]).toMatchObject([
    { time: '2031-01-31T03:04:05.006Z', level: 'warn', logger: 'app', text: '(a+b) <i>' },
    [],
  ]);

  const onwards = await pageOf(id, `from=${hit.cursor}&limit=2`);
  const earlier = await pageOf(id, `before=${onwards.older}`);
  expect(textsOf([...earlier.items, ...onwards.items])).toEqual(['one', 'two', '(a+b) <i>', 'four']);
  expect((await pageOf(id, `after=${earlier.newer}&limit=2`)).items).toEqual(onwards.items);
  expect(await forwards(id, 'level=warn')).toEqual([['(a+b) <i>', 'four']]);
  expect(await forwards(id, 'level=error')).toEqual([['four']]);
});

test("a job's text that only looks like a record does not spoil the page", async () => {
  const id = await logged([[`before\n[${'9'.repeat(30)}/1/31 3:04:05:006 GMT] odd`, 'after']]);
  expect(textsOf((await pageOf(id)).items)).toEqual(expect.arrayContaining(['before', 'after']));
});

test('one request reads and sends only so much, and the next goes on from there', async () => {
  const filler = Array.from({ length: 600 }, () => ['x'.repeat(60_000)]);
  const id = await logged([['needle first'], ...filler, ['needle last']]);
  for (const read of [forwards, backwards])
    expect(await read(id, 'search=needle')).toEqual([['needle first'], ['needle last']]);
  const { items, hasNewer } = await pageOf(id, 'after=start');
  expect([items.length, hasNewer, items[1].text.length + items[1].omitted]).toEqual([65, true, 60_000]);
});

test("a waiting request gets what is written next, and a partition's entries say whose they are", async () => {
  const { executionId } = await server.hold();
  const before = await pageOf(executionId, 'search=holding&after=start&wait=100');
  const next = pageOf(executionId, `search=let go&after=${before.newer}&wait=100`);
  expect([textsOf(before.items), before.ended]).toEqual([['holding'], false]);
  await server.service.control(executionId, 'stop');
  expect(textsOf((await next).items)).toEqual(['let go']);
  const last = await pageOf(executionId, `search=never&after=${(await next).newer}&wait=300`);
  expect(last).toMatchObject({ items: [], ended: true, hasNewer: false });

  const parts = await server.run('parts', { say: 'greetings' });
  const { items } = await pageOf(parts.executionId, 'search=greetings');
  expect(items.filter(({ text }) => text === 'greetings').map(({ thread }) => thread)).toEqual([
    'work partition0',
    'work partition1',
  ]);
});

test.each(['after=7', 'after=1.1&before=2.1', 'wait=1', 'limit=0', 'level=debug'])('%s is refused', async (query) => {
  expect((await pageOf(1, query)).error.id).toBe('ZBT7403E');
});
