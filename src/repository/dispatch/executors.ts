// Each executor keeps a row alive. It is also the lease of the partitions that it runs for other servers' jobs.
import { jsonBytes, parseJson } from '../columns.js';
import { fromNow, NOW, UP_SINCE } from '../dialect/clock.js';
import { identityOf, type LeaseTerms, type ProcessIdentity, processColumns } from '../leases.js';
import { judgeTerms } from '../outages.js';
import type { Tables } from '../schema.js';

/** Rows of dead executors stay this long, so that people can see what died. */
const REMEMBER_MS = 60 * 60_000;

const [TAKES_WORK, ASKED_TO_DRAIN, DRAINED] = [0, 1, 2];

/** What a job's `zbatch.requires` is tested against. */
export type Capabilities = Readonly<Record<string, string | number | boolean>>;

export interface ExecutorState {
  /** New with each start of its server. */
  readonly executorId: string;
  readonly serverId: string;
  readonly queue: string;
  readonly selector: string;
  readonly capabilities?: Capabilities;
  /** For jobs, and as many again for partitions. */
  readonly slots: number;
  readonly jobs: number;
  readonly partitions: number;
}

export interface ExecutorRecord extends ExecutorState {
  readonly capabilities: Capabilities;
  readonly process: ProcessIdentity;
  readonly isDraining: boolean;
  /** It has seen the request to drain, and has ended its work since. */
  readonly isDrained: boolean;
  readonly hasExpired: boolean;
  readonly lastHeartbeat: Date;
}

/** Returns whether the executor has been asked to drain. */
export async function beat(tables: Tables, state: ExecutorState, { owner, durationMs }: LeaseTerms): Promise<boolean> {
  const live = { EXPIRES: fromNow(durationMs), JOBCOUNT: state.jobs, PARTITIONCOUNT: state.partitions };
  const own = tables.updateTable('EXECUTOR').set(live).where('EXECUTORID', '=', state.executorId);
  const row = await own.returning('DRAINING').executeTakeFirst();
  if (row) return row.DRAINING !== TAKES_WORK;

  await tables.deleteFrom('EXECUTOR').where('EXPIRES', '<', fromNow(-REMEMBER_MS)).execute();
  await tables
    .insertInto('EXECUTOR')
    .values({
      ...live,
      ...processColumns(owner),
      EXECUTORID: state.executorId,
      SERVERID: state.serverId,
      DURATION: Math.round(durationMs),
      QUEUENAME: state.queue,
      SELECTOR: Buffer.from(state.selector),
      CAPABILITIES: jsonBytes(state.capabilities ?? {}),
      SLOTS: state.slots,
      DRAINING: TAKES_WORK,
    })
    .execute();
  return false;
}

export async function allExecutors(tables: Tables): Promise<ExecutorRecord[]> {
  const executors = tables
    .selectFrom('EXECUTOR')
    .selectAll('EXECUTOR')
    .select([NOW.as('now'), UP_SINCE.as('upSince')])
    .orderBy('SERVERID')
    .orderBy('EXPIRES');
  const rows = await judgeTerms(tables, () => executors.execute());
  return rows.map((row) => ({
    executorId: row.EXECUTORID,
    serverId: row.SERVERID,
    queue: row.QUEUENAME,
    selector: row.SELECTOR.toString(),
    capabilities: parseJson<Capabilities>(row.CAPABILITIES) ?? {},
    slots: row.SLOTS,
    jobs: row.JOBCOUNT,
    partitions: row.PARTITIONCOUNT,
    process: identityOf(row),
    isDraining: row.DRAINING !== TAKES_WORK,
    isDrained: row.DRAINING === DRAINED,
    hasExpired: row.hasExpired,
    lastHeartbeat: new Date(row.EXPIRES - row.DURATION),
  }));
}

export async function setDraining(tables: Tables, executorIds: readonly string[], isDraining: boolean): Promise<void> {
  await tables
    .updateTable('EXECUTOR')
    .set({ DRAINING: isDraining ? ASKED_TO_DRAIN : TAKES_WORK })
    .where('EXECUTORID', 'in', executorIds)
    .execute();
}

export async function markDrained(tables: Tables, executorId: string): Promise<void> {
  await tables
    .updateTable('EXECUTOR')
    .set({ DRAINING: DRAINED })
    .where('EXECUTORID', '=', executorId)
    .where('DRAINING', '=', ASKED_TO_DRAIN)
    .execute();
}

export async function removeExecutors(tables: Tables, executorIds: readonly string[]): Promise<void> {
  await tables.deleteFrom('EXECUTOR').where('EXECUTORID', 'in', executorIds).execute();
}
