// IBM's layouts have no place for most of a job's fields, or only a short one. They go in this user data section.
import type { BatchStatus, Metrics } from '../../job/status.js';
import { integer, long, Section, text, utf8 } from './section.js';

/** "ZBAT" in ASCII. IBM keeps the low numbers for itself. */
const TAG = 0x5a424154;
const USED_LENGTH = 2016;

/** One execution, when it has ended. Times are in milliseconds since 1970. */
export interface JobFacts {
  readonly instanceUuid: string;
  readonly instanceId: number;
  readonly executionId: number;
  readonly executionNumber: number;
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string;
  readonly returnCode: number;
  readonly createTime: number;
  readonly startTime: number;
  readonly endTime: number;
  readonly cpuMicros: number;
  /** The part of it on general processors. */
  readonly generalCpuMicros: number;
  readonly metrics: Readonly<Metrics>;
  readonly transactionClass: string;
  readonly serviceClass: string;
  readonly reportClass: string;
  readonly jobName: string;
  readonly jobXmlName: string;
  readonly application: string;
  readonly submitter: string;
  readonly accounting: string;
  readonly jobClass: string;
  readonly serverId: string;
  readonly isRestartable: boolean;
}

export const countFields = (at: number) => ({
  READ_COUNT: long(at),
  WRITE_COUNT: long(at + 8),
  COMMIT_COUNT: long(at + 16),
  ROLLBACK_COUNT: long(at + 24),
  READ_SKIP_COUNT: long(at + 32),
  PROCESS_SKIP_COUNT: long(at + 40),
  FILTER_COUNT: long(at + 48),
  WRITE_SKIP_COUNT: long(at + 56),
});

const JOB_DATA = new Section(2060, 2, {
  tag: integer(4),
  usedLength: integer(8),
  layout: integer(12),
  instanceId: long(16),
  executionId: long(24),
  executionNumber: integer(32),
  returnCode: integer(36),
  createTime: long(40),
  startTime: long(48),
  endTime: long(56),
  cpuMicros: long(64),
  generalCpuMicros: long(72),
  ...countFields(80),
  batchStatus: text(144, 12),
  transactionClass: text(156, 8),
  serviceClass: text(164, 8),
  reportClass: text(172, 8),
  instanceUuid: text(180, 36),
  // Chargeback must tell any two names apart, which EBCDIC cannot.
  jobName: utf8(236, 256),
  application: utf8(492, 512),
  submitter: utf8(1004, 256),
  accounting: utf8(1260, 256),
  jobClass: utf8(1516, 128),
  serverId: utf8(1644, 256),
  exitStatus: utf8(1900, 128),
});

export function encodeJobData(job: JobFacts): Buffer {
  const returnCode = Math.min(job.returnCode, 2 ** 31 - 1);
  return JOB_DATA.encode({ ...job, ...job.metrics, returnCode, tag: TAG, usedLength: USED_LENGTH, layout: 1 });
}

/** Undefined if none of the user data sections is ours. */
export function decodeJobData(sections: readonly Buffer[]) {
  const own = sections.find((section) => section.length >= 8 && section.readUInt32BE(4) === TAG);
  return own && JOB_DATA.decode(own);
}
