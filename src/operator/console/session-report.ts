import { type Caller, mayControlAny, maySubmit, type Role, reachOf } from '../access.js';

export const SIGN_IN_METHODS = ['password', 'token', 'link'] as const;

export type SignInMethod = (typeof SIGN_IN_METHODS)[number];

export interface Permissions {
  readonly submit: boolean;
  readonly read: 'all' | 'some';
  readonly control: 'all' | 'some' | 'none';
  /** All that only batchAdmin may do. */
  readonly administer: boolean;
  readonly usage: boolean;
}

export interface SessionReport {
  readonly signIn: SignInMethod;
  readonly version: string;
  /** Null unless the request's cookie is that of a session. */
  readonly user: {
    readonly name: string;
    readonly groups: readonly string[];
    readonly roles: readonly Role[];
    readonly serverId: string;
    readonly expires: string;
    readonly may: Permissions;
  } | null;
}

/** For a page to offer only what will work. The service still checks each request. */
export function permissionsOf(caller: Caller): Permissions {
  const readsAll = reachOf(caller, 'read') === 'all';
  const controlsSome = mayControlAny(caller) ? 'some' : 'none';
  return {
    submit: maySubmit(caller),
    read: readsAll ? 'all' : 'some',
    control: reachOf(caller, 'control') === 'all' ? 'all' : controlsSome,
    administer: caller.roles.includes('batchAdmin'),
    usage: readsAll || maySubmit(caller),
  };
}
