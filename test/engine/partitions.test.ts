import { expect, test } from 'vitest';
import { partitionProperty, step } from '../../src/index.js';
import { collectingWriter, listReader, runJob } from '../../src/testing/index.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';
import { Bad, doing, failing, numbers, raise, runOne, runSteps } from '../support/jobs.js';

/** Each partition copies the four numbers after its `from`. */
const copying = (out) =>
  step('s')
    .read((context) => listReader(numbers(4).map((item) => item + Number(context.properties.from)))(context), {
      from: partitionProperty('from'),
    })
    .write(out)
    .itemCount(2);

const planOf = (...starts) => ({ partitions: starts.length, partitionProperties: starts.map((from) => ({ from })) });
const proposing =
  (...plans) =>
  () => ({ mapPartitions: (stored) => plans.shift()(stored) });
const partitionsRun = (run) => run.step('s').partitions.map(({ partitionNumber }) => partitionNumber);

function traced(out, plan) {
  const calls = [];
  const noting =
    (...names) =>
    () =>
      Object.fromEntries(names.map((name) => [name, (...args) => calls.push([name, ...args].join(':'))]));
  const builder = copying(out)
    .mapper(() => ({ mapPartitions: () => calls.push('mapPartitions') && plan }))
    .collector(({ step }) => ({ collectPartitionData: () => `${step.partition.index}/${step.metrics.WRITE_COUNT}` }))
    .analyzer(noting('analyzeCollectorData', 'analyzeStatus'))
    .reducer(
      noting(
        'beginPartitionedStep',
        'beforePartitionedStepCompletion',
        'rollbackPartitionedStep',
        'afterPartitionedStepCompletion',
      ),
    )
    .listener(noting('beforeStep', 'afterStep'));
  return { builder, calls };
}

test('every artifact is called in order, and the step sums its partitions', async () => {
  const out = collectingWriter();
  const { builder, calls } = traced(out, { ...planOf(0, 4), threads: 1 });
  const run = await runOne(builder);
  const analysis = (index) => [
    ...[2, 4, 4].map((count) => `analyzeCollectorData:${index}/${count}`),
    'analyzeStatus:COMPLETED:COMPLETED',
  ];
  expect(calls).toEqual([
    ...['beforeStep', 'beginPartitionedStep', 'mapPartitions'],
    ...[0, 1].flatMap(analysis),
    ...['beforePartitionedStepCompletion', 'afterPartitionedStepCompletion:COMMIT', 'afterStep'],
  ]);
  expect([out.items, run.balance.written, run.steps.length]).toEqual([numbers(8), 8, 1]);
});

test('when one partition fails the others finish, and a restart resumes only that one', async () => {
  const out = collectingWriter();
  const { builder, calls } = traced(out, planOf(0, 4, 8));
  const failed = await runOne(builder, { failAt: { partition: 1, item: 3 } });
  expect(failed.step('s').partitions.map(({ batchStatus }) => batchStatus)).toEqual([
    'COMPLETED',
    'FAILED',
    'COMPLETED',
  ]);
  expect(calls.slice(-3)).toEqual(['rollbackPartitionedStep', 'afterPartitionedStepCompletion:ROLLBACK', 'afterStep']);
  expect(calls).not.toContain('beforePartitionedStepCompletion');

  const restarted = await failed.restart();
  expect([partitionsRun(restarted), restarted.step('s').balance.read, out.items]).toEqual([[1], 2, numbers(12)]);
});

test('the step tells of each cause once, however many partitions it fails', async () => {
  const causes = ['no table', 'no table', 'no disk'].map((cause) => ({ cause }));
  const failingAlike = doing('s', ({ step }) => raise(new Bad(step.partition.plan.cause)));
  const { failure, log } = await runOne(failingAlike.partitions(causes, { threads: 1 }));

  expect(failure).toBe('ZBT3014E: Partition 0 of step s failed: Bad: no table');
  expect(log.filter((line) => /ZBT30(18|29)W/.test(line))).toEqual([
    'ZBT3029W: Partition 2 of step s failed too: Bad: no disk',
  ]);
});

test('a stop leaves partitions that had not begun for the restart', async () => {
  const out = collectingWriter();
  const stopped = await runOne(copying(out).partitions([{ from: 0 }, { from: 4 }], { threads: 1 }), { stopAt: 3 });
  expect([stopped.batchStatus, partitionsRun(stopped), out.items]).toEqual(['STOPPED', [0], [1, 2, 3]]);
  await stopped.restart();
  expect(out.items).toEqual(numbers(8));
});

test('threads is a ceiling', async () => {
  const [running, seen] = [new Set(), []];
  const busy = doing('s', async ({ step }) => {
    seen.push(running.add(step.partition.index).size);
    while (seen.length < 2) await new Promise(setImmediate);
    await new Promise(setImmediate);
    running.delete(step.partition.index);
  });
  await runOne(busy.partitions(6, { threads: 2 }));
  expect([seen.length, Math.max(...seen)]).toEqual([6, 2]);
});

test('after the mapper has thrown, a restart plans again and runs it all', async () => {
  const out = collectingWriter();
  const failed = await runOne(copying(out).mapper(proposing(failing(new Bad()), () => planOf(0, 4))));
  expect([failed.batchStatus, (await failed.restart()).batchStatus, out.items]).toEqual([
    'FAILED',
    'COMPLETED',
    numbers(8),
  ]);
});

test('a restart hands the mapper its stored plan, and ignores a new count', async () => {
  const out = collectingWriter();
  const mapper = proposing(
    () => planOf(0, 4),
    (stored) => ({ ...stored, partitions: 5 }),
  );
  await (await runOne(copying(out).mapper(mapper), { failAt: { partition: 1, item: 3 } })).restart();
  expect(out.items).toEqual(numbers(8));
});

test('override drops the old checkpoints and runs all the new partitions', async () => {
  const out = collectingWriter();
  const mapper = proposing(
    () => planOf(20, 30, 40),
    () => ({ ...planOf(0, 4), partitionsOverride: true }),
  );
  const restarted = await (await runOne(copying(out).mapper(mapper), { failAt: { partition: 1, item: 3 } })).restart();
  expect([partitionsRun(restarted), out.items]).toEqual([[0, 1], numbers(8)]);
});

test('allow-start-if-complete runs completed partitions again', async () => {
  const again = copying(collectingWriter())
    .partitions([{ from: 0 }, { from: 4 }])
    .allowStartIfComplete();
  const restarted = await (await runSteps(again, doing('later', failing(new Bad())))).restart();
  expect([partitionsRun(restarted), restarted.step('s').balance.read]).toEqual([[0, 1], 8]);
});

test('with no partition left to run, or none at all, the step does not wait', async () => {
  const reduce = failing(new Bad());
  const failed = await runOne(
    doing('s')
      .partitions(2)
      .reducer(() => ({ beforePartitionedStepCompletion: reduce })),
  );
  const restarted = await failed.restart();
  expect([failed.batchStatus, restarted.batchStatus, partitionsRun(restarted)]).toEqual(['FAILED', 'COMPLETED', []]);
  expect((await runOne(doing('s').mapper(proposing(() => planOf())))).batchStatus).toBe('COMPLETED');
});

test("a partition's exit status reaches only the analyzer, whose error fails the step", async () => {
  const odd = doing('s', () => 'ODD').partitions(2);
  expect((await runOne(odd)).step('s').exitStatus).toBe('COMPLETED');
  const refusing = odd.analyzer(() => ({ analyzeStatus: (_, exitStatus) => Promise.reject(new Bad(exitStatus)) }));
  expect((await runOne(refusing)).failure).toBe('Bad: ODD');
});

test.each([undefined, { partitions: -1 }, { partitions: 1.5 }, { partitions: 10_001 }])(
  'the plan %j is refused',
  async (plan) => {
    expect((await runOne(doing('s').mapper(proposing(() => plan)))).failure).toContain('ZBT3013E');
  },
);

test.each([
  ['', '<partition><plan partitions="1"/></partition>'],
  ['<partition><plan partitions="1"/></partition>', ''],
])('a step cannot change from "%s" to "%s" part-way', async (before, after) => {
  const [folder, out] = [tempFolder(), collectingWriter()];
  const chunk = '<chunk item-count="2"><reader ref="in"/><writer ref="out"/></chunk>';
  const define = (partition) => writeFiles(folder, { 'job.xml': jobXml(`<step id="s">${chunk}${partition}</step>`) });
  define(before);
  const application = { artifacts: { in: listReader(numbers(5)), out } };
  const failed = await runJob('job.xml', { folder, application, failAt: 3 });
  define(after);
  const refused = await failed.restart();
  expect(refused.failure).toContain('ZBT3028E');
  define(before);
  expect([(await refused.restart()).step('s').balance.read, out.items]).toEqual([3, numbers(5)]);
});

test.each([
  ['the same', planOf(0, 10), 0],
  ['other ranges', planOf(0, 12), 1],
  ['more partitions', planOf(0, 10, 20), 1],
])('a restart whose mapper proposes %s warns only of a change', async (_, later, count) => {
  const mapper = proposing(
    () => planOf(0, 10),
    () => later,
  );
  const failed = await runOne(copying(collectingWriter()).mapper(mapper), { failAt: 3 });
  expect((await failed.restart()).log.filter((line) => line.startsWith('ZBT3045W'))).toHaveLength(count);
});
