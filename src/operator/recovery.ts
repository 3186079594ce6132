import { describeFailure } from '../engine/failure.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { BatchError } from '../messages/errors.js';
import { endOrphan } from '../repository/execution-lifecycle.js';
import { allLeases, forgetServant, recordedServants } from '../repository/leases.js';
import type { Tables } from '../repository/schema.js';
import { endServant, hostNameOf, isProvenDead } from './processes.js';

/** Ends what is left of an execution's servants. Says whether all are proven dead. */
export async function endServantsOf(tables: Tables, executionId: number): Promise<boolean> {
  const servants = await recordedServants(tables, executionId);
  // All are killed before anything is written, since a frozen one may hold the repository's lock.
  const dead = await Promise.all(servants.map(endServant));
  for (const servant of servants.filter((_, index) => dead[index])) await forgetServant(tables, executionId, servant);
  return dead.every(Boolean);
}

/** Marks FAILED, and so restartable, each execution whose controller is dead or has let its lease run out. */
export async function recoverOrphans(tables: Tables, isOurs: (executionId: number) => boolean): Promise<void> {
  for (const { executionId, owner, expires, hasExpired } of await allLeases(tables)) {
    if (isOurs(executionId)) continue;
    const isDead = isProvenDead(owner);
    if (!(isDead || hasExpired)) continue;
    await endServantsOf(tables, executionId);
    const reason = operatorMessages[isDead ? 'controllerDied' : 'leaseExpired'](owner.pid, hostNameOf(owner));
    const failure = describeFailure(new BatchError(reason));
    await endOrphan(tables, executionId, expires, {
      batchStatus: 'FAILED',
      failure,
      interrupted: true,
      lostExecutor: true,
    });
  }
}
