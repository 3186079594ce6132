import { administrator } from '../../operator/access.js';
import { emulatedUserOf } from '../../zos/emulation/racf/database.js';
import { checkAccess, userIdOf } from '../../zos/saf.js';
import { isEmulated } from '../../zos/system.js';
import type { LocalAdapterSettings } from '../config/local-adapter.js';
import { callerNamed } from '../security/roles.js';
import { whySafRefuses } from '../security/saf-registry.js';
import type { AuthenticationSettings } from '../security/settings.js';
import { accessByPermits, type LocalAccess } from './access.js';

export const cbindProfileOf = (serverName: string): string => `BBG.WOLA.${serverName.replaceAll('+', '.')}`;

/**
 * With SAF as the registry, only READ on the server's CBIND profile lets a user in. With another it does so beside
 * the permits, where SAF answers. Permits alone say who may host services.
 */
export function localAccess(
  { name, permits }: LocalAdapterSettings,
  authentication: AuthenticationSettings,
): LocalAccess {
  const byPermits = accessByPermits(permits, authentication);
  const saf = authentication.registry?.saf;
  return {
    async admit(peer) {
      const permitted = await byPermits.admit(peer);
      if (!saf && (permitted || (await whySafRefuses()))) return permitted;
      const user = userIdOf(isEmulated ? emulatedUserOf(peer) : peer.user);
      if (!user || (await checkAccess(user, 'CBIND', cbindProfileOf(name))) !== 'granted') return undefined;
      const mayHost = permitted?.mayHost ?? (() => false);
      if (!authentication.registry) return { caller: administrator(user), mayHost };
      const { registry, bindings } = authentication;
      return { caller: await callerNamed(user, registry, bindings), mayHost };
    },
  };
}
