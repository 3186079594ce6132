// Sessions are in the repository, so each of its servers knows them, and they outlive a server's restart.
import { createHash, createHmac, randomBytes } from 'node:crypto';
import { insertAuditEntry } from '../../repository/audit-trail.js';
import { deleteSession, findSession, insertSession } from '../../repository/console/sessions.js';
import type { Tables } from '../../repository/schema.js';
import { type Caller, requireRole } from '../access.js';
import { audited } from '../audit.js';

/** A night's shift. */
export const SESSION_MS = 12 * 3_600_000;

/**
 * What a server has that proves the user, such as the password's hash. A session holds only where and while that is the
 * same: not for a namesake in another server's registry, and not after a change of password.
 */
export type ProofOf = (user: string) => string | undefined;

export interface OpenSession {
  readonly user: string;
  readonly expires: Date;
}

const SUBJECT = 'the console';

const keyOf = (secret: string) => createHash('sha256').update(secret).digest('hex');

const sealOf = (secret: string, user: string, proof: string | undefined) =>
  createHmac('sha256', secret)
    .update(JSON.stringify([user, proof]))
    .digest('hex');

export class SessionStore {
  readonly #tables: Tables;
  readonly #proofOf: ProofOf;

  constructor(tables: Tables, proofOf: ProofOf) {
    this.#tables = tables;
    this.#proofOf = proofOf;
  }

  /** Gives the session's secret, of which only a hash is kept. */
  open(caller: Caller): Promise<string> {
    return audited(this.#tables, caller, { action: 'sign in', subject: SUBJECT }, async () => {
      requireRole(caller);
      const [secret, user] = [randomBytes(32).toString('base64url'), caller.name];
      const seal = sealOf(secret, user, this.#proofOf(user));
      await insertSession(this.#tables, keyOf(secret), { user, seal }, SESSION_MS);
      return secret;
    });
  }

  noteRefusal(user: string, address: string | null, refusal: string): Promise<void> {
    const entry = { user, address, action: 'sign in', instanceId: null, subject: SUBJECT, refusal };
    return insertAuditEntry(this.#tables, entry);
  }

  async find(secret: string): Promise<OpenSession | undefined> {
    const found = await findSession(this.#tables, keyOf(secret));
    const proof = found && this.#proofOf(found.user);
    if (!found || proof === undefined || found.seal !== sealOf(secret, found.user, proof)) return undefined;
    return { user: found.user, expires: new Date(found.expires) };
  }

  close(caller: Caller, secret: string): Promise<void> {
    const action = { action: 'sign out', subject: SUBJECT };
    return audited(this.#tables, caller, action, () => deleteSession(this.#tables, keyOf(secret)));
  }
}
