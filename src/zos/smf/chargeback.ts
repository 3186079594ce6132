import { smfMessages } from '../../messages/catalogue/workload.js';
import { InvalidInputError } from '../../messages/errors.js';
import { ACTIVITY } from './activity-record.js';
import { BATCH, decodeBatchRecord, isJobEnd } from './batch-record.js';
import { decodeJobData } from './job-data.js';
import { type DumpRecord, readDump } from './read-dump.js';
import { HAS_SUBTYPES, HEADER, SUBSYSTEM, sectionsOf, WEBSPHERE_TYPE } from './record.js';

export type ChargeKey =
  | 'submitter'
  | 'application'
  | 'accounting'
  | 'jobClass'
  | 'transactionClass'
  | 'serviceClass'
  | 'reportClass'
  | 'jobName'
  | 'serverId'
  | 'instanceId';

export interface ChargeQuery {
  readonly by: readonly ChargeKey[];
  /** An execution counts at the time when it ended. */
  readonly from?: Date;
  readonly before?: Date;
}

const noFigures = () => ({ executions: 0, failed: 0, cpuMs: 0, generalCpuMs: 0, elapsedMs: 0, read: 0, written: 0 });

export type Figures = ReturnType<typeof noFigures>;

/** It has the keys that it was grouped by. */
export type Charge = Partial<Record<ChargeKey, string | number>> & Figures;

/** With an `identity` that all records of the execution share. Undefined for a record that is no job's. */
function executionIn(record: Buffer) {
  if (record.length < HEADER.length) return undefined;
  const { flags, type, subsystem, subtype } = HEADER.decode(record);
  const shape = [ACTIVITY, BATCH].find((known) => known.subtype === subtype);
  if (!(flags & HAS_SUBTYPES) || subsystem !== SUBSYSTEM || !shape) return undefined;
  const own = decodeJobData(sectionsOf(record, shape.userDataTriplet));
  if (own) return { ...own, identity: `${own.instanceUuid} ${own.executionId}` };
  if (type !== WEBSPHERE_TYPE || shape !== BATCH || !isJobEnd(record)) return undefined;
  const liberty = decodeBatchRecord(record);
  const unknown = { jobClass: '', transactionClass: '', serviceClass: '', reportClass: '', serverId: liberty.system };
  return { ...liberty, ...unknown, identity: `${liberty.system} ${liberty.executionId} ${liberty.createTime}` };
}

function checkedExecutionIn({ bytes, place }: DumpRecord) {
  try {
    return executionIn(bytes);
  } catch (error) {
    throw error instanceof RangeError ? new InvalidInputError(smfMessages.damaged(place, error.message)) : error;
  }
}

/** Each execution counts once, however many of its records the files hold. The groups are in the order of their keys. */
export async function chargeback(files: readonly string[], { by, from, before }: ChargeQuery): Promise<Charge[]> {
  const seen = new Set<string>();
  const groups = new Map<string, Charge>();
  for (const file of files) {
    for await (const record of readDump(file)) {
      const job = checkedExecutionIn(record);
      if (!job || seen.has(job.identity)) continue;
      seen.add(job.identity);
      if (job.endTime < Number(from ?? 0) || job.endTime >= Number(before ?? Infinity)) continue;
      const name = by.map((key) => job[key]).join('\0');
      const charge = groups.get(name) ?? { ...Object.fromEntries(by.map((key) => [key, job[key]])), ...noFigures() };
      groups.set(name, charge);
      charge.executions++;
      if (job.batchStatus === 'FAILED') charge.failed++;
      charge.cpuMs += job.cpuMicros / 1000;
      charge.generalCpuMs += job.generalCpuMicros / 1000;
      charge.elapsedMs += job.endTime - job.startTime;
      charge.read += job.READ_COUNT;
      charge.written += job.WRITE_COUNT;
    }
  }
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, charge]) => ({
      ...charge,
      cpuMs: Math.round(charge.cpuMs),
      generalCpuMs: Math.round(charge.generalCpuMs),
    }));
}
