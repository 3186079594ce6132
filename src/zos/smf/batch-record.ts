// SMF 120.12, Liberty's record for the end of a step, a partition or a job.
import { BATCH_STATUSES, type BatchStatus, type Metrics } from '../../job/status.js';
import { microsOf, todOf } from '../clock.js';
import { countFields, encodeJobData, type JobFacts } from './job-data.js';
import { assemble, type Origin, offsetMinutes, sectionsOf } from './record.js';
import { ascii, fitEbcdic, integer, long, Section, text, tod } from './section.js';

export const BATCH = { subtype: 12, version: 3, reserved: 0, userDataTriplet: 7 };

/** These are numbered from 1, in this order. */
const EVENTS = ['step', 'job', 'partition'] as const;
export const ROLES = [
  'reader',
  'processor',
  'writer',
  'checkpointAlgorithm',
  'batchlet',
  'mapper',
  'reducer',
  'collector',
  'analyzer',
] as const;

const UNKNOWN_ID = 0x80000000;
const MAX_ACCOUNTING_PARTS = 32;

/** What a step's definition says, with its expressions resolved. A limit that is not set is -1. */
export interface StepSettings {
  readonly refs: Partial<Record<(typeof ROLES)[number], string>>;
  readonly splitName: string;
  readonly flowName: string;
  readonly startLimit: number;
  readonly isCustomPolicy: boolean;
  readonly itemCount: number;
  readonly timeLimit: number;
  readonly skipLimit: number;
  readonly retryLimit: number;
}

/** A step or a partition that has ended. */
export interface ThreadFacts extends StepSettings {
  readonly stepName: string;
  readonly stepExecutionId: number;
  /** -1 for a step. */
  readonly partition: number;
  readonly partitionsPlanned: number;
  readonly partitionsRun: number;
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string;
  readonly startTime: number;
  readonly endTime: number;
  readonly metrics: Readonly<Metrics>;
  readonly pid: number;
  /** What its process had used at the start and at the end. */
  readonly cpuBeforeMicros: number;
  readonly cpuAfterMicros: number;
}

const SUBSYSTEM = new Section(268, 3, {
  event: integer(4),
  system: text(8, 8),
  sysplex: text(16, 8),
  offset: tod(24),
  timeZone: text(32, 32),
  jobId: text(64, 8),
  jobName: text(72, 8),
  folder: text(92, 128),
  version: text(220, 16),
  repository: text(244, 4),
  jobStore: text(248, 16),
});

const IDENTIFICATION = new Section(360, 2, {
  instanceId: long(4),
  executionId: long(12),
  executionNumber: long(20),
  stepExecutionId: long(28),
  partition: long(36),
  jobName: text(44, 32),
  application: text(76, 32),
  jobXmlName: text(108, 32),
  stepName: text(140, 32),
  splitName: text(172, 32),
  flowName: text(204, 32),
  createTime: long(236),
  startTime: long(244),
  endTime: long(252),
  submitter: text(260, 32),
  submittingJobName: text(292, 8),
  submittingJobId: text(300, 8),
  restartable: integer(328, 1),
  startLimit: integer(336),
  policy: integer(340),
  itemCount: integer(344),
  timeLimit: integer(348),
  skipLimit: integer(352),
  retryLimit: integer(356),
});

const COMPLETION = new Section(216, 2, {
  status: integer(4),
  exitStatus: ascii(8, 128),
  partitionsPlanned: integer(144),
  partitionsRun: integer(148),
  ...countFields(152),
});

const PROCESSOR = new Section(68, 1, { before: tod(4), after: tod(12), generalBefore: tod(20), generalAfter: tod(28) });
const ACCOUNTING = new Section(136, 1, { length: integer(4), value: text(8, 128) });
const USS = new Section(32, 2, { pid: integer(4), uid: integer(24), gid: integer(28) });
const REFERENCE = new Section(140, 1, { role: integer(4), length: integer(8), name: ascii(12, 128) });

const NO_STEP = { stepName: '', splitName: '', flowName: '', stepExecutionId: -1, partition: -1, refs: {} };
const NO_SETTINGS = { isCustomPolicy: false, startLimit: 0, itemCount: 0, timeLimit: 0, skipLimit: 0, retryLimit: 0 };

/** For the end of `thread`, or with none, of the job. */
export function batchRecord(origin: Origin, job: JobFacts, thread?: ThreadFacts, now = new Date()): Buffer {
  const whole = {
    partitionsPlanned: 0,
    partitionsRun: 0,
    pid: origin.pid,
    cpuBeforeMicros: 0,
    cpuAfterMicros: job.cpuMicros,
  };
  const ended: ThreadFacts = thread ?? { ...job, ...NO_STEP, ...NO_SETTINGS, ...whole };
  const subsystem = SUBSYSTEM.encode({
    ...origin,
    ...{ sysplex: '', jobId: '', jobStore: '', repository: 'JPA' },
    event: EVENTS.indexOf(thread ? (thread.partition < 0 ? 'step' : 'partition') : 'job') + 1,
    offset: todOf(offsetMinutes(now) * 60e6),
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  });
  const identification = IDENTIFICATION.encode({
    ...job,
    ...ended,
    ...{ submittingJobName: '', submittingJobId: '' },
    restartable: Number(job.isRestartable),
    policy: Number(ended.isCustomPolicy),
  });
  const [before, after] = [todOf(ended.cpuBeforeMicros), todOf(ended.cpuAfterMicros)];
  const accounting = job.accounting === '' ? [] : job.accounting.split(',').slice(0, MAX_ACCOUNTING_PARTS);
  const sections = [
    [subsystem],
    [identification],
    [COMPLETION.encode({ ...ended, ...ended.metrics, status: BATCH_STATUSES.indexOf(ended.batchStatus) })],
    [PROCESSOR.encode({ before, after, generalBefore: before, generalAfter: after })],
    accounting.map((value) => ACCOUNTING.encode({ length: fitEbcdic(value, 128).length, value })),
    [USS.encode({ pid: ended.pid, uid: UNKNOWN_ID, gid: UNKNOWN_ID })],
    ROLES.flatMap((role, index) => {
      const name = ended.refs[role];
      return name ? REFERENCE.encode({ role: index + 1, length: Math.min([...name].length, 128), name }) : [];
    }),
    thread ? [] : [encodeJobData(job)],
  ];
  return assemble(origin, BATCH, sections, now);
}

/** Liberty's own records too. Throws a `RangeError` for one that is damaged. */
export function decodeBatchRecord(record: Buffer) {
  const first = (triplet: number) => sectionsOf(record, triplet)[0] ?? Buffer.alloc(0);
  const { event, system } = SUBSYSTEM.decode(first(0));
  const { status, ...completion } = COMPLETION.decode(first(2));
  const cpu = sectionsOf(record, 3).length === 0 ? undefined : PROCESSOR.decode(first(3));
  return {
    event: EVENTS[event - 1],
    system,
    ...IDENTIFICATION.decode(first(1)),
    ...completion,
    batchStatus: BATCH_STATUSES[status] ?? '',
    cpuMicros: cpu ? microsOf(cpu.after - cpu.before) : 0,
    generalCpuMicros: cpu ? microsOf(cpu.generalAfter - cpu.generalBefore) : 0,
    accounting: sectionsOf(record, 4)
      .map((section) => ACCOUNTING.decode(section).value)
      .join(','),
  };
}

/** Liberty's earlier versions of the record have shorter sections. */
export const isJobEnd = (record: Buffer): boolean => {
  const subsystem = sectionsOf(record, 0)[0];
  return subsystem !== undefined && subsystem.length >= 8 && EVENTS[subsystem.readUInt32BE(4) - 1] === 'job';
};
