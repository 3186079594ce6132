import { administrator, type Caller } from '../../operator/access.js';
import type { Peer } from '../../zos/local-adapter.js';
import type { Permit } from '../config/local-adapter.js';
import { callerNamed } from '../security/roles.js';
import type { AuthenticationSettings } from '../security/settings.js';
import { userName } from '../system-properties.js';

export interface Admitted {
  readonly caller: Caller;
  /** Whether jobs' requests to the connection's registration name may be given to it. */
  mayHost(registration: string): boolean;
}

/** Who may connect, which on z/OS is the work of a CBIND profile, and as whom. It is asked once for each connection. */
export interface LocalAccess {
  /** Undefined for a user who may not connect. */
  admit(peer: Peer): Promise<Admitted | undefined>;
}

/** The server's own user needs no permit, since it can read all that the server can. */
export function accessByPermits(
  permits: readonly Permit[],
  authentication: AuthenticationSettings,
  owner = userName(),
): LocalAccess {
  return {
    async admit({ user, groups }) {
      const held = permits.filter(
        (permit) =>
          permit.users.includes('*') ||
          permit.users.includes(user) ||
          permit.groups.some((group) => groups.includes(group)),
      );
      if (user !== owner && held.length === 0) return undefined;
      return {
        caller: authentication.registry
          ? await callerNamed(user, authentication.registry, authentication.bindings)
          : administrator(user),
        mayHost: (registration) => user === owner || held.some(({ hosts }) => hosts.includes(registration)),
      };
    },
  };
}
