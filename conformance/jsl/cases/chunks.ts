import { expect } from 'vitest';
import { range, runsTo } from '../tck-job.js';

const THIRTY = { 'app.arraysize': 30 };
const SLOW = { ...THIRTY, 'app.sleeptime': 500 };
const sizes = (run) => run.noted('write').map((items) => items.length);

async function writesTens(job) {
  const run = await job.run(THIRTY);
  expect(run.status).toBe('COMPLETED/buffer size = 10');
  expect(run.noted('write')).toEqual([range(10), range(10, 10), range(10, 20)]);
}

/** The 12th read throws. `points` are the indexes at which writes begin, over both runs. */
const resumesAt = (index: number, points: number[]) => async (job) => {
  const parameters = {
    ...THIRTY,
    'readrecord.fail': 12,
    'app.writepoints': [...points, 30].join(),
    'app.next.writepoints': [...points.filter((point) => point >= index), 30].join(),
  };
  const first = await job.run(parameters);
  const second = await first.restart(parameters);
  expect([first.status, second.status]).toEqual(['FAILED/FAILED', 'COMPLETED/COMPLETED']);
  expect(second.noted('reader.open')).toEqual([index]);
  const writes = [...first.noted('write'), ...second.noted('write')];
  expect(writes.map(([item]) => item)).toEqual(points);
  expect(writes.flat()).toEqual(range(30));
};

async function formsOneChunk(job) {
  const run = await job.run(SLOW);
  expect(run.status).toMatch(/^COMPLETED\/TRUE: [01]$/);
  expect(sizes(run)).toEqual([30]);
}

const TEN_SECOND_CHUNK = /^COMPLETED\/TRUE: (9|10|11)$/;

export const ChunkTests = {
  testChunkNoProcessorDefined: writesTens,
  testChunkDefaultItemCount: writesTens,
  async testChunkNullCheckpointInfo(job) {
    const run = await job.run();
    expect([run.batchStatus, run.noted('reader.open'), run.noted('writer.open')]).toEqual([
      'COMPLETED',
      [null],
      [null],
    ]);
  },
  async testChunkArtifactInstanceUniqueness(job) {
    const run = await job.run();
    expect(run.batchStatus).toBe('COMPLETED');
    const reports = run.calls('instance');
    for (const [index, level] of ['chunk', 'step', 'job'].entries()) {
      expect(reports.slice(index * 2, index * 2 + 2).sort()).toEqual([
        [`${level}ListenerA`, 1],
        [`${level}ListenerB`, 1],
      ]);
    }
    expect(reports).toHaveLength(6);
  },
  testChunkOnErrorListener: runsTo(
    { status: 'FAILED/Chunk onError invoked' },
    { ...THIRTY, 'readrecord.fail': 5, 'app.writepoints': '0,10' },
  ),

  testChunkRestartItemCount7: resumesAt(7, [0, 7, 14, 21, 28]),
  testChunkRestartItemCount10: resumesAt(10, [0, 10, 20]),
  testChunkRestartChunk5: resumesAt(10, [0, 5, 10, 15, 20, 25]),
  testChunkRestartCustomCheckpoint: resumesAt(9, [0, 4, 9, 13, 15, 20, 22, 27]),
  testUserDataIsPersistedAfterCheckpoint: runsTo(
    { batchStatus: 'FAILED', steps: [{ persistentUserData: { run: 1 }, metrics: { COMMIT_COUNT: 1 } }] },
    { ...THIRTY, 'readrecord.fail': 12, 'app.writepoints': '0,10,20,30' },
  ),

  testChunkTimeBasedDefaultCheckpoint: formsOneChunk,
  testChunkTimeBasedTimeLimit0: formsOneChunk,
  async testChunkTimeBased10Seconds(job) {
    expect((await job.run(SLOW)).status).toMatch(TEN_SECOND_CHUNK);
  },
  async testChunkRestartTimeBasedCheckpoint(job) {
    const parameters = { ...SLOW, 'readrecord.fail': 12 };
    const first = await job.run(parameters);
    expect(first.status).toBe('FAILED/FALSE: 0');
    expect((await first.restart(parameters)).status).toMatch(TEN_SECOND_CHUNK);
  },
  async testChunkRestartTimeBasedDefaultCheckpoint(job) {
    const parameters = { ...SLOW, 'readrecord.fail': 2 };
    const first = await job.run(parameters);
    expect(first.status).toBe('FAILED/TRUE: 0');
    expect((await first.restart(parameters)).status).toBe('COMPLETED/TRUE: 0');
  },

  async testChunkItemListeners(job) {
    // The read that finds the end is a call too.
    for (const [stage, calls] of Object.entries({ Read: 31, Process: 30, Write: 6 })) {
      const parameters = {
        ...THIRTY,
        'app.writepoints': '0,5,10,15,20,25,30',
        'app.listenertest': stage.toUpperCase(),
      };
      const run = await job.run(parameters);
      expect(run.batchStatus).toBe('COMPLETED');
      expect(run.events.map(([event]) => event).filter((event) => event.endsWith(stage))).toEqual(
        range(calls).flatMap(() => [`before${stage}`, `after${stage}`]),
      );
    }
  },
};

const metricsAre = (metrics: object, parameters = {}) =>
  runsTo({ batchStatus: 'COMPLETED', steps: [{ metrics }] }, parameters);

/** The standard's own tests allow a second, since a repository may round times. */
function expectInOrder(...times: Date[]) {
  for (const [index, time] of times.slice(1).entries()) {
    expect(time.getTime()).toBeGreaterThanOrEqual(times[index].getTime() - 1000);
  }
}

export const MetricsTests = {
  async testMetricsInApp(job) {
    const run = await job.run({ ...THIRTY, 'app.writepoints': '0,7,14,21,28,30' });
    expect([run.batchStatus, run.noted('metrics')]).toMatchObject(['COMPLETED', [{ READ_COUNT: 30 }]]);
  },
  testMetricsSkipRead: metricsAre({ READ_SKIP_COUNT: 4 }, { ...THIRTY, 'readrecord.fail': '1,3,4,12' }),
  testMetricsSkipWrite: metricsAre({ WRITE_SKIP_COUNT: 3 }, { ...THIRTY, 'writerecord.fail': '1,3,4' }),
  testMetricsSkipProcess: metricsAre({ PROCESS_SKIP_COUNT: 2 }, { ...THIRTY, 'processrecord.fail': '7,13' }),
  testReadMetric: metricsAre({ READ_COUNT: 9 }),
  testWriteMetric: metricsAre({ WRITE_COUNT: 9 }),
  testMetricsFilterCount: metricsAre({ FILTER_COUNT: 1 }, { 'app.processFilterItem': 3 }),
  testMetricsCommitCount: metricsAre({ COMMIT_COUNT: 4 }),
  async testMetricsStepTimestamps(job) {
    const before = new Date();
    const [step] = (await job.run()).steps;
    expectInOrder(before, step.startTime, step.endTime);
  },
  async testMetricsJobExecutionTimestamps(job) {
    const before = new Date();
    const run = await job.run();
    expectInOrder(before, run.createTime, run.startTime, run.endTime);
    expectInOrder(run.startTime, run.lastUpdatedTime);
  },
};
