// What became of each request to submit or restart. The first outcome that is stored stands.
import { timestamp } from '../columns.js';
import type { ExecutionIds } from '../executions.js';
import type { Tables } from '../schema.js';

export type RequestOutcome = {
  /** Null for a request that was cancelled before it was seen. */
  readonly fingerprint: string | null;
} & ({ readonly started: ExecutionIds } | { readonly refusal: string });

export async function findOutcome(tables: Tables, key: string): Promise<RequestOutcome | undefined> {
  const row = await tables.selectFrom('GRIDREQUEST').selectAll().where('REQUESTKEY', '=', key).executeTakeFirst();
  if (!row) return undefined;
  const { REQUESTHASH: fingerprint, JOBINSTANCEID: instanceId, JOBEXECID: executionId, REFUSAL: refusal } = row;
  if (instanceId === null || executionId === null) return { fingerprint, refusal: refusal ?? '' };
  return { fingerprint, started: { instanceId, executionId } };
}

/** Throws if the request has an outcome, so that the transaction around it starts nothing. */
export async function insertOutcome(tables: Tables, key: string, outcome: RequestOutcome): Promise<void> {
  const result =
    'started' in outcome
      ? { JOBINSTANCEID: outcome.started.instanceId, JOBEXECID: outcome.started.executionId }
      : { REFUSAL: outcome.refusal };
  const row = { REQUESTKEY: key, REQUESTHASH: outcome.fingerprint, ...result, CREATETIME: timestamp() };
  await tables.insertInto('GRIDREQUEST').values(row).execute();
}

/** Gives the outcome that stands: this one, or an earlier one. */
export function settleOutcome(tables: Tables, key: string, outcome: RequestOutcome): Promise<RequestOutcome> {
  return insertOutcome(tables, key, outcome).then(
    () => outcome,
    async (error) => (await findOutcome(tables, key)) ?? Promise.reject(error),
  );
}
