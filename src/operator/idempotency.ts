// A caller's second submission with the same key starts nothing, and gives the first one's ids.

import { securityMessages } from '../messages/catalogue/security.js';
import type { ExecutionIds } from '../repository/executions.js';
import { findSubmission, type JobSource } from '../repository/instances.js';
import type { Tables } from '../repository/schema.js';
import { sha256 } from './digest.js';
import { IdempotencyConflict } from './errors.js';

export interface Idempotency {
  readonly key: string;
  /** Of what was asked, so that a key that is used for other work is refused. */
  readonly fingerprint: string;
}

export function idempotencyOf(submitter: string, givenKey: string, source: JobSource, parameters: object): Idempotency {
  const sorted = Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    key: sha256([submitter, givenKey]),
    fingerprint: sha256([givenKey, source.appName, source.jobXmlName, source.jobXml, sorted]),
  };
}

export async function earlierSubmission(
  tables: Tables,
  { key, fingerprint }: Idempotency,
): Promise<ExecutionIds | undefined> {
  const earlier = await findSubmission(tables, key);
  if (earlier && earlier.fingerprint !== fingerprint)
    throw new IdempotencyConflict(securityMessages.idempotencyConflict(earlier.instanceId));
  return earlier && { instanceId: earlier.instanceId, executionId: earlier.executionId };
}
