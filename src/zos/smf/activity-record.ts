// SMF 120.9, WebSphere's request activity record, with a job's execution as the request.
import { stckOf, todOf } from '../clock.js';
import { encodeJobData, type JobFacts } from './job-data.js';
import { assemble, type Origin, offsetMinutes } from './record.js';
import { fitEbcdic, integer, long, Section, text, tod } from './section.js';

export const ACTIVITY = { subtype: 9, version: 2, reserved: 24, userDataTriplet: 9 };

const OTHER_REQUEST = 11;
const [APPLICATION, COMPONENT] = [1, 3];
const INVOCATION_IDENTITY = 3;

const SERVER = new Section(76, 1, {
  cell: text(4, 8),
  system: text(12, 8),
  cluster: text(20, 8),
  serverName: text(28, 8),
  pid: integer(36),
  level: integer(40),
});

const ZOS_SERVER = new Section(156, 2, {
  system: text(4, 8),
  sysplex: text(12, 8),
  jobName: text(20, 8),
  jobId: text(28, 8),
  daemonGroup: text(88, 8),
  offsetHours: integer(96),
  offsetMinutes: integer(100),
  offsetSeconds: long(104),
  offset: tod(112),
  version: text(120, 16),
});

const REQUEST = new Section(68, 1, { pid: integer(4), cpuMicros: long(16), minorCode: integer(24), kind: integer(32) });

const ZOS_REQUEST = new Section(428, 1, {
  received: tod(4),
  queued: tod(20),
  dispatched: tod(36),
  dispatchDone: tod(52),
  complete: tod(68),
  jobName: text(84, 8),
  jobId: text(92, 8),
  offloadMicros: long(132),
  cpuSoFar: tod(180),
  cpuAtDeletion: tod(232),
  transactionClass: text(384, 8),
});

/** The form that classification data and identities share. */
function labelled(width: number, kind: number, value: string): Buffer {
  const section = new Section(12 + width, 1, { kind: integer(4), length: integer(8), value: text(12, width) });
  return section.encode({ kind, length: fitEbcdic(value, width).length, value });
}

export function activityRecord(origin: Origin, job: JobFacts, now = new Date()): Buffer {
  const unknown = { cell: '', cluster: '', sysplex: '', jobId: '', daemonGroup: '' };
  const [major = 0, minor = 0, patch = 0] = origin.version.split('.').map((part) => Number.parseInt(part, 10) & 0xff);
  const east = offsetMinutes(now);
  const offsets = {
    offsetHours: Math.trunc(east / 60),
    offsetMinutes: Math.abs(east % 60),
    offsetSeconds: east * 60,
    offset: todOf(east * 60e6),
  };
  const [created, started, ended] = [stckOf(job.createTime), stckOf(job.startTime), stckOf(job.endTime)];
  const request = ZOS_REQUEST.encode({
    ...unknown,
    ...{ received: created, queued: created, dispatched: started, dispatchDone: ended, complete: ended },
    jobName: origin.jobName,
    offloadMicros: job.cpuMicros - job.generalCpuMicros,
    cpuSoFar: todOf(job.cpuMicros),
    cpuAtDeletion: todOf(job.cpuMicros),
    transactionClass: job.transactionClass,
  });
  const minorCode = job.batchStatus === 'COMPLETED' ? 0 : 1;
  const sections = [
    [SERVER.encode({ ...origin, ...unknown, level: (major << 24) | (minor << 16) | (patch << 8) })],
    [ZOS_SERVER.encode({ ...origin, ...unknown, ...offsets })],
    [REQUEST.encode({ pid: origin.pid, cpuMicros: job.cpuMicros, minorCode, kind: OTHER_REQUEST })],
    [request],
    [], // formatted timestamps
    [], // network
    [labelled(128, APPLICATION, job.application), labelled(128, COMPONENT, job.jobName)],
    [labelled(64, INVOCATION_IDENTITY, job.submitter)],
    [], // CPU by method
    [encodeJobData(job)],
    [], // asynchronous work
  ];
  return assemble(origin, ACTIVITY, sections, now);
}
