import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { codePage } from '../../src/records/index.js';
import { activityRecord } from '../../src/zos/smf/activity-record.js';
import { batchRecord } from '../../src/zos/smf/batch-record.js';
import { chargeback } from '../../src/zos/smf/chargeback.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { ENDED, jobFacts, ORIGIN } from './smf-facts.js';

const ebcdic = (bytes: Buffer, at: number, width: number) => codePage('1047').decode(bytes, at, at + width);
const triplets = (record: Buffer) =>
  Array.from({ length: record.readUInt32BE(28) }, (_, index) =>
    [0, 4, 8].map((field) => record.readUInt32BE(48 + index * 12 + field)),
  );

describe('the layouts', () => {
  test("120.9 has WebSphere's header, in local time, and its sections in order", () => {
    vi.stubEnv('TZ', 'America/St_Johns');
    onTestFinished(() => void vi.unstubAllEnvs());

    const record = activityRecord(ORIGIN, jobFacts(), ENDED);

    // 21:32:03.45 on day 31 of 2031.
    expect(record.toString('hex', 0, 24)).toBe(
      '0d140000' + '5e78' + '00764a99' + '0131031f' + 'e2e8e2c1e6c1e240' + '0009',
    );
    expect(record).toHaveLength(0x0d14);
    expect(triplets(record).filter(([offset]) => offset > 0)).toEqual([
      [204, 76, 1],
      [280, 156, 1],
      [436, 68, 1],
      [504, 428, 1],
      [932, 140, 2],
      [1212, 76, 1],
      [1288, 2060, 1],
    ]);
    expect(record.readBigInt64BE(280 + 112)).toBe(-12_600_000_000n * 4096n);
    expect(record.readBigInt64BE(436 + 16)).toBe(1_500_000n);
    expect(record.readBigUInt64BE(504 + 68)).toBe((BigInt(+ENDED) * 1000n + 2_208_988_800_000_000n) * 4096n);
    expect([ebcdic(record, 504 + 384, 8), ebcdic(record, 1212 + 12, 4)]).toEqual(['NIGHT   ', 'ANN ']);
  });

  test("120.12 has a partition's identity, counts, CPU, accounting and references", () => {
    const job = jobFacts({ submitter: '李 Ann' });
    const partition = {
      ...job,
      ...{ stepName: 'post', stepExecutionId: 31, partition: 2, partitionsPlanned: 4, partitionsRun: 0, pid: 77 },
      ...{ batchStatus: 'FAILED', cpuBeforeMicros: 100, cpuAfterMicros: 350, splitName: '', flowName: '' },
      ...{ startLimit: 0, isCustomPolicy: false, itemCount: 500, timeLimit: 0, skipLimit: -1, retryLimit: 3 },
      refs: { reader: 'csvReader', writer: 'sqlWriter' },
    };

    const record = batchRecord(ORIGIN, job, partition);

    expect(triplets(record)).toEqual([
      [144, 268, 1],
      [412, 360, 1],
      [772, 216, 1],
      [988, 68, 1],
      [1056, 136, 2],
      [1328, 32, 1],
      [1360, 140, 2],
      [0, 0, 0],
    ]);
    const fullwords = [144 + 4, 412 + 344, 412 + 352, 772 + 4, 1328 + 4, 1500 + 4];
    expect(fullwords.map((at) => record.readInt32BE(at))).toEqual([3, 500, -1, 4, 77, 3]);
    const doublewords = [412 + 36, 772 + 152, 772 + 208, 988 + 4, 988 + 28];
    expect(doublewords.map((at) => Number(record.readBigInt64BE(at)))).toEqual([2, 5e9, 3, 100 * 4096, 350 * 4096]);
    expect([ebcdic(record, 412 + 260, 6), ebcdic(record, 1192 + 8, 3)]).toEqual(['? Ann ', 'P7 ']);
    expect(record.toString('latin1', 772 + 8, 772 + 17)).toBe('4 warned\0');
  });
});

describe('chargeback', () => {
  const both = (more, origin = ORIGIN) => [batchRecord(origin, jobFacts(more)), activityRecord(origin, jobFacts(more))];
  /** As Liberty writes it: with no user data. */
  const fromLiberty = batchRecord(ORIGIN, jobFacts({ executionId: 1, submitter: 'JAVA' })).fill(0, 132, 144);
  const ofAnotherProduct = Buffer.from('001200001e02000000000131031fe2e8e2c1', 'hex');
  const RECORDS = [
    ofAnotherProduct,
    ...both({}),
    ...both({}),
    ...both({ executionId: 10, batchStatus: 'FAILED', endTime: +ENDED + 1000 }, { ...ORIGIN, type: 200 }),
    ...both({ executionId: 11, submitter: '=李', accounting: 'D43' }),
    fromLiberty,
  ];
  const dump = (records: Buffer[]) => `${tempFolder({ dump: Buffer.concat(records) })}/dump`;
  const bySubmitter = (file: string, more = {}) => chargeback([file], { by: ['submitter'], ...more });
  const one = { executions: 1, failed: 0, cpuMs: 1500, generalCpuMs: 1500, elapsedMs: 60_000, read: 5e9, written: 90 };
  const two = {
    executions: 2,
    failed: 1,
    cpuMs: 3000,
    generalCpuMs: 3000,
    elapsedMs: 121_000,
    read: 1e10,
    written: 180,
  };
  const TOTALS = [
    { submitter: '=李', ...one },
    { submitter: 'ANN', ...two },
    { submitter: 'JAVA', ...one },
  ];

  test("counts each execution once, in any record type, and Liberty's too", async () => {
    expect(await bySubmitter(dump(RECORDS))).toEqual(TOTALS);
    expect(await bySubmitter(dump(RECORDS), { from: new Date(+ENDED + 1) })).toMatchObject([
      { executions: 1, failed: 1 },
    ]);
    expect(await bySubmitter(dump(RECORDS), { before: ENDED })).toEqual([]);
    expect(await bySubmitter(dump([]))).toEqual([]);
  });

  test('groups by instance, as usage does', async () => {
    const { json } = await zbatch(tempFolder(), ['smf', 'report', dump(RECORDS), '--by', 'instanceId', '--json']);
    expect(json()).toMatchObject([{ instanceId: 7, executions: 4 }]);
  });

  test('reads spanned records, in blocks or not', async () => {
    const described = (data: Buffer, segment: number) =>
      Buffer.concat([Buffer.from([(data.length + 4) >> 8, (data.length + 4) & 0xff, segment, 0]), data]);
    const segments = RECORDS.map((record) => [described(record.subarray(4, 10), 1), described(record.subarray(10), 2)]);
    expect(await bySubmitter(dump(segments.flat()))).toEqual(TOTALS);
    expect(await bySubmitter(dump(segments.map((pair) => described(Buffer.concat(pair), 0))))).toEqual(TOTALS);
  });

  test.each([
    ['text', [Buffer.from('type,subtype\n120,9\n')], /ZBT9762E.*binary/],
    ['a dump with no descriptors', RECORDS.map((record) => record.subarray(4)), /ZBT9762E/],
    ['other variable records', [Buffer.from('0020000000', 'hex'), Buffer.alloc(27, 0x40)], /ZBT9762E/],
    ['a dump that is cut short', [...RECORDS, fromLiberty.subarray(0, 99)], /ZBT9765E: Record 11 /],
    ['a dump with zeros after it', [...RECORDS, Buffer.alloc(300)], /ZBT9765E: Record 11 /],
    [
      'a wrong triplet',
      [ofAnotherProduct, Buffer.from(fromLiberty).fill(0x7f, 60, 64)],
      /ZBT9763E.*record 2 at offset 18/,
    ],
  ])('refuses %s', async (_, records, message) => {
    await expect(bySubmitter(dump(records))).rejects.toThrow(message);
  });

  test('is printed as a table, as CSV that holds no formula, and as JSON', async () => {
    const report = (...args: string[]) => zbatch(tempFolder(), ['smf', 'report', dump(RECORDS), ...args]);
    const [table, csv, json, missing, text, alias, both] = await Promise.all([
      report('--by', 'application,accounting'),
      report('--format', 'csv'),
      report('--json'),
      report('nowhere'),
      report('--by', 'application,accounting', '--format', 'text'),
      report('--by', 'application,accounting', '--format', 'table'),
      report('--format', 'csv', '--json'),
    ]);
    expect(table.stdout).toMatch(/^Application +Accounting +Runs.*\npayroll +D42,P7 +3 +1 +15,000,000,000 +270 +4.5 s/);
    expect(csv.stdout).toMatch(
      /^submitter,executions,.*,elapsedMs\r?\n"?'=李"?,1,0,5000000000,90,1500,1500,60000\r?\n/,
    );
    expect(json.json()).toEqual(TOTALS);
    expect([text.stdout, alias.stdout, both.code]).toEqual([table.stdout, table.stdout, 2]);
    expect(missing).toMatchObject({ code: 2, stderr: expect.stringMatching(/ZBT9764E.*nowhere/) });
  });
});
