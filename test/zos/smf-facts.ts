import { metricsOf, noCounts } from '../../src/engine/checkpoint.js';

export const ORIGIN = {
  type: 120,
  system: 'SYSA',
  serverName: 'EXEC1',
  jobName: 'ZBTEXEC',
  folder: '/var/zbatch/servers/exec1',
  version: '1.2.3',
  pid: 4242,
};

export const ENDED = new Date('2031-02-01T01:02:03.450Z');

export const jobFacts = (more = {}) => ({
  ...{ instanceUuid: '00000000-0000-4000-8000-000000000007', instanceId: 7, executionId: 9, executionNumber: 1 },
  ...{ batchStatus: 'COMPLETED', exitStatus: '4 warned', returnCode: 4, isRestartable: true },
  ...{ createTime: +ENDED - 61_000, startTime: +ENDED - 60_000, endTime: +ENDED },
  ...{ cpuMicros: 1_500_000, generalCpuMicros: 1_500_000 },
  metrics: { ...metricsOf(noCounts()), READ_COUNT: 5_000_000_000, WRITE_COUNT: 90, WRITE_SKIP_COUNT: 3 },
  ...{ transactionClass: 'NIGHT', serviceClass: 'BATLOW', reportClass: 'RPAY', jobClass: 'Default' },
  ...{ jobName: 'post-daily', jobXmlName: 'post', application: 'payroll', serverId: 'sysa/usr/exec1' },
  ...{ submitter: 'ANN', accounting: 'D42,P7' },
  ...more,
});
