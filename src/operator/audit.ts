import { errorMessage } from '../engine/failure.js';
import { securityMessages } from '../messages/catalogue/security.js';
import { formatMessage } from '../messages/message.js';
import { insertAuditEntry } from '../repository/audit-trail.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { Tables } from '../repository/schema.js';
import { type Caller, requireAdministrator } from './access.js';

const TEXT_LENGTH = 500;

export interface Action {
  readonly action: string;
  readonly subject: string;
  /** A submission's is taken from its result. */
  readonly instanceId?: number;
}

/** Does `act`, and records that the caller did, or why not. */
export async function audited<Result>(
  tables: Tables,
  caller: Caller,
  what: Action,
  act: () => Promise<Result>,
): Promise<Result> {
  const record = async (instanceId: number | null, refusal: string | null) => {
    const { name: user, address = null } = caller;
    const entry = {
      user,
      address,
      action: what.action,
      instanceId,
      subject: what.subject.slice(0, TEXT_LENGTH),
      refusal,
    };
    // The action has been taken, and to report it as failed would invite a second one.
    await insertAuditEntry(tables, entry).catch((error) =>
      console.error(formatMessage(securityMessages.auditNotSaved(JSON.stringify(entry), errorMessage(error)))),
    );
  };
  try {
    const result = await act();
    await record(what.instanceId ?? (result as Partial<ExecutionIds> | undefined)?.instanceId ?? null, null);
    return result;
  } catch (error) {
    await record(what.instanceId ?? null, errorMessage(error).slice(0, TEXT_LENGTH));
    throw error;
  }
}

/** As `audited`, for what only an administrator may do. */
export function asAdministrator<Result>(
  tables: Tables,
  caller: Caller,
  what: Action,
  act: () => Promise<Result>,
): Promise<Result> {
  return audited(tables, caller, what, async () => {
    requireAdministrator(caller, what.action);
    return act();
  });
}
