// Any number of servers do this at once. A due time is used up in the transaction that creates its job.
import { errorMessage } from '../../engine/failure.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { servantMessages } from '../../messages/catalogue/servant.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import {
  advanceSchedule,
  claimSchedule,
  dueSchedules,
  markScheduled,
  type Schedule,
} from '../../repository/scheduler/schedules.js';
import type { Tables } from '../../repository/schema.js';
import type { BatchService } from '../batch-service.js';
import { redactor } from '../secrets.js';
import { DueTimes } from './cron.js';
import { applicationOf, namedBy, type SourceFinder } from './job-request.js';

/** Later than this, a due time counts as missed. */
export const GRACE_MS = 5 * 60_000;

const RETRY_MS = 60_000;
/** Refusals that speak of one server at one moment. Another server, or a later try, may well start the job. */
const OF_THIS_SERVER = [servantMessages.cannotLoad.id, schedulerMessages.notCapable.id];

export interface ScheduleServer {
  readonly tables: Tables;
  readonly service: BatchService;
  readonly finder: SourceFinder;
  /** How long the others leave a due time to a server that may have died. */
  readonly claimMs: number;
  /** By schedule, until when this server leaves it to the others. */
  readonly setAside: Map<string, number>;
  /** False where another server may have the application, and this one has not. */
  reaches(application: string): Promise<boolean>;
  log(message: Message): void;
}

/** One due time of each schedule. A fault in one holds up no other. */
export async function serveSchedules(server: ScheduleServer, stopped?: AbortSignal): Promise<void> {
  const { tables, claimMs } = server;
  const faults: unknown[] = [];
  for (const schedule of await dueSchedules(tables)) {
    if (stopped?.aborted) break;
    if ((server.setAside.get(schedule.name) ?? 0) > schedule.now) continue;
    server.setAside.delete(schedule.name);
    const appName = await applicationOf(tables, schedule.request);
    if (appName && !(await server.reaches(appName))) continue;
    if (await claimSchedule(tables, schedule, claimMs))
      await serve(server, schedule).catch((error) => faults.push(error));
  }
  if (faults.length > 0) throw faults[0];
}

async function serve(server: ScheduleServer, schedule: Schedule): Promise<void> {
  const { tables, service, finder, log } = server;
  const { name, submitter, request, timing, now } = schedule;
  const times = new DueTimes(timing);
  const first = schedule.nextDue ?? now;
  const due = timing.missed === 'all' ? first : times.latest(first, now);
  const iso = (time: number) => new Date(time).toISOString();
  const advance = async (tx: Tables, instanceId: number | null, error: string | null) =>
    advanceSchedule(tx, schedule, { due, instanceId, error }, times.after(due));
  const pass = async (cause: string) => {
    if (await advance(tables, null, cause)) log(schedulerMessages.notSubmitted(name, iso(due), cause));
  };

  if (due > first) log(schedulerMessages.timesMissed(name, iso(first), iso(due)));
  if (timing.missed === 'skip' && now - due > GRACE_MS) return pass(schedulerMessages.tooLate(GRACE_MS / 60_000).text);
  const overtaken = new BatchError(schedulerMessages.overtaken(name));
  try {
    const caller = { name: submitter, groups: [], roles: ['batchSubmitter'], address: `schedule ${name}` } as const;
    const { instanceId } = await service.as(caller).submitNamed({
      ...namedBy(tables, request, finder),
      parameters: times.fill(request.parameters, due),
      secretNames: request.secretNames,
      async within(tx, ids) {
        if (!(await advance(tx, ids.instanceId, null))) throw overtaken;
        await markScheduled(tx, ids.instanceId, name);
      },
    });
    log(schedulerMessages.submitted(name, iso(due), instanceId));
  } catch (error) {
    if (error === overtaken) return;
    // Any other fault may pass, and the time is served again when the claim has run out.
    if (!(error instanceof InvalidInputError)) throw error;
    const cause = redactor(request.secretNames.map((secret) => request.parameters[secret] ?? ''))(errorMessage(error));
    if (!OF_THIS_SERVER.includes(error.id)) return pass(cause);
    server.setAside.set(name, now + RETRY_MS);
    if (await advanceSchedule(tables, schedule, { due, instanceId: null, error: cause }, first))
      log(schedulerMessages.stillDue(name, iso(due), cause));
  }
}
