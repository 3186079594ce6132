// A session says whose it is in its application_name, of which the server keeps 63 bytes.
import { createHash } from 'node:crypto';
import type { Owner } from '../session.js';

const keyLabel = ({ key }: Owner) => `zbatch:${createHash('sha256').update(key).digest('hex').slice(0, 24)}:`;

export const labelOf = (owner: Owner): string => `${keyLabel(owner)}${owner.connectionId}:${Math.trunc(owner.fence)}`;

/** Those with a lower fence, and the connection's own last session, whose end the server may not have noticed. */
export const EARLIER_OWNERS = `
  SELECT pid, format('process %s of user %s from %s', pid, usename, coalesce(host(client_addr), 'unknown')) AS holder
  FROM pg_stat_activity
  WHERE datname = current_database() AND pid <> pg_backend_pid()
    AND (substring(application_name FROM $1::text || '\\w+:(\\d+)$')::numeric < $2 OR application_name = $3)`;

export const earlierOwnersValues = (owner: Owner): string[] => [keyLabel(owner), String(owner.fence), labelOf(owner)];
