import { beforeAll, expect, test } from 'vitest';
import { matchesPattern, parseName } from '../../../src/zos/data-sets/names.js';
import { copyStep, jobXml, linesOf, put, system } from '../../support/data-sets.js';
import { buildNative } from '../../support/local-adapter.js';
import { startServer } from '../../support/server.js';
import { jobsOf } from '../../support/server-jobs.js';
import { GENERIC, jobStep, pattern, props, streams, xjcl } from '../../support/xjcl.js';

beforeAll(buildNative, 600_000);

test.each([
  ['BANK.**', 'BANK BANK.A BANK.A.B(M) BANK.G(+1)', 'BANKS.A X.BANK DD:BANK'],
  ['BANK.*', 'BANK.A', 'BANK BANK.A.B'],
  ['bank.d%y*', 'BANK.DAY BANK.DAYS', 'BANK.DY BANK.DAY.A'],
  ['$A.B', '$A.B', '$AXB'],
  ['**', 'A.B', 'DD:A'],
  ['DD:IN*', 'DD:IN DD:INPUT', 'IN DD:OUT'],
])('%s covers %s, and not %s', (grant, inside, outside) => {
  const covered = `${inside} ${outside}`.split(' ').filter((name) => matchesPattern(parseName(name), grant));
  expect(covered.join(' ')).toBe(inside);
});

test('a request reaches only the data sets that server.xml grants', async () => {
  system();
  put('BANK.IN', ['granted']);
  put('PAY.IN', ['private']);
  const app = {
    'jobs/night.xml': jobXml(copyStep("//'PAY.IN'", "#{jobParameters['to']}")),
    'index.mjs': `export default { artifacts: {
      Work: () => ({ processRecord: (record) => record }), Records: () => ({ fetchRecord: (input) => input.read() }) } };`,
  };
  const xml = '<zbatch><grant application="app" dataSet="BANK.**"/></zbatch>';
  const env = { ZBATCH_ZOS_DIR: process.env.ZBATCH_ZOS_DIR, DD_PAY: 'PAY.IN' };
  const jobs = jobsOf(await startServer({ xml, applications: { app }, env }));
  const faultOf = ({ error }) => error?.match(/ZBT\d+E/)?.[0] ?? null;
  const submitted = async (jobXml: string) =>
    faultOf(await jobs.ended(await jobs.call('/jobs', { application: 'app', jobXml })));

  expect(faultOf(await jobs.run('night', { to: "//'BANK.OUT'" }))).toBeNull();
  expect(faultOf(await jobs.run('night', { to: "//'PAY.OUT'" }))).toBe('ZBT9919E');
  expect(faultOf(await jobs.run('night', { to: '.zbatch-spool/file' }))).toBe('ZBT7603E');
  expect(await submitted(jobXml(copyStep("//'BANK.IN'", "//'BANK.COPY'")))).toBeNull();
  for (const from of ["//'PAY.IN'", 'DD:PAY', "//'PAY.DAY(0)'"])
    expect(await submitted(jobXml(copyStep(from, "//'BANK.COPY'")))).toBe('ZBT9919E');
  const input = streams([
    'inputStream',
    pattern('ZFileRecordOrientedDataReader'),
    { DSNAME: 'PAY.IN', IMPLCLASS: 'Records' },
  ]);
  expect(await submitted(xjcl(jobStep('a', GENERIC, input, props({ BATCHRECORDPROCESSOR: 'Work' }))))).toBe('ZBT9919E');
  expect(['BANK.OUT', 'PAY.OUT', 'BANK.COPY'].map(linesOf)).toEqual([['private'], undefined, ['granted']]);
});
