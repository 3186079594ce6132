import { securityMessages } from '../messages/catalogue/security.js';
import { JobSecurityException } from './errors.js';

// Liberty's five roles. They add up: a caller may do what any one of them allows.
export const ROLES = ['batchAdmin', 'batchSubmitter', 'batchMonitor', 'batchGroupAdmin', 'batchGroupMonitor'] as const;

export type Role = (typeof ROLES)[number];

export interface Caller {
  readonly name: string;
  readonly groups: readonly string[];
  readonly roles: readonly Role[];
  /** Where the request came from, for the audit trail. */
  readonly address?: string;
}

/** `control` is stop, cancel, suspend, resume, restart, abandon and purge. */
export type Access = 'read' | 'control';

/** Which jobs a caller reaches: all, or those of one submitter together with those of some groups. */
export type Reach = 'all' | { readonly submitter: string | undefined; readonly groups: readonly string[] };

export function reachOf({ name, groups, roles }: Caller, access: Access): Reach {
  const has = (changing: Role, reading: Role) =>
    roles.includes(changing) || (access === 'read' && roles.includes(reading));
  if (has('batchAdmin', 'batchMonitor')) return 'all';
  return {
    submitter: roles.includes('batchSubmitter') ? name : undefined,
    groups: has('batchGroupAdmin', 'batchGroupMonitor') ? groups : [],
  };
}

export const maySubmit = ({ roles }: Caller): boolean =>
  roles.includes('batchAdmin') || roles.includes('batchSubmitter');

export const mayControlAny = (caller: Caller): boolean => maySubmit(caller) || caller.roles.includes('batchGroupAdmin');

/** Refuses a caller who has no role at all. */
export function requireRole({ name, roles }: Caller): void {
  if (roles.length === 0) throw new JobSecurityException(securityMessages.noRole(name));
}

export function requireAdministrator({ name, roles }: Caller, action: string): void {
  if (!roles.includes('batchAdmin')) throw new JobSecurityException(securityMessages.adminOnly(name, action));
}

/** Whoever can open the repository needs no role. */
export const administrator = (name: string): Caller => ({ name, groups: [], roles: ['batchAdmin'] });
