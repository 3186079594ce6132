import { safMessages } from '../../messages/catalogue/zos.js';
import { ROLES, type Role } from '../../operator/access.js';
import type { SafSettings } from '../security/settings.js';
import type { ConfigElement } from './config-element.js';

const DEFAULT_PATTERN = '%profilePrefix%.%resource%.%role%';

function roleProfiles(server: ConfigElement): Record<Role, string> {
  const prefix = server
    .child('safCredentials')
    .parsed('profilePrefix', '1 to 8 letters, digits or @ # $', (text) => /^[A-Za-z0-9@#$]{1,8}$/.exec(text)?.[0]);
  const mapper = server.child('safRoleMapper');
  // Without the role in its name, one profile would give every role.
  const pattern = mapper.parsed('profilePattern', `a profile name with %role%, such as ${DEFAULT_PATTERN}`, (text) =>
    text.includes('%role%') && /^([\w.@#$-]|%(profilePrefix|resource|role)%){1,100}$/.test(text) ? text : undefined,
  );
  const isUpperCase = mapper.boolean('toUpperCase');
  const entries = ROLES.map((role) => {
    const parts: Record<string, string> = { profilePrefix: prefix ?? 'BBGZDFLT', resource: 'com.ibm.ws.batch', role };
    const name = (pattern ?? DEFAULT_PATTERN).replace(/%(\w+)%/g, (_, part) => parts[part] ?? '');
    return [role, isUpperCase ? name.toUpperCase() : name];
  });
  return Object.fromEntries(entries);
}

/** Undefined unless `registry`, the server's user registry, is SAF. */
export function readSaf(server: ConfigElement, registry: ConfigElement | undefined): SafSettings | undefined {
  const [authorization] = server.children('safAuthorization');
  if (registry?.node.name === 'safRegistry') return { roleProfiles: authorization && roleProfiles(server) };
  return authorization?.report(safMessages.needsRegistry());
}
