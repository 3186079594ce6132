import type { Caller } from '../../operator/access.js';
import { groupsOf, userIdOf } from '../../zos/saf.js';
import { safRolesOf } from './saf-registry.js';
import type { Registry, RoleBinding } from './settings.js';

/** The groups and roles of a user whose name has been proven. SAF is asked afresh each time. */
export async function callerNamed(
  given: string,
  registry: Registry,
  bindings: readonly RoleBinding[],
): Promise<Caller> {
  const name = asRegistered(given, registry);
  const groups = registry.saf
    ? await groupsOf(name)
    : registry.groups.filter(({ members }) => members.includes(name)).map((group) => group.name);
  if (registry.saf?.roleProfiles) return { name, groups, roles: await safRolesOf(name, registry.saf.roleProfiles) };
  const applies = (binding: RoleBinding) =>
    binding.everyone || binding.users.includes(name) || binding.groups.some((group) => groups.includes(group));
  return { name, groups, roles: [...new Set(bindings.filter(applies).map(({ role }) => role))] };
}

/** Roles, ownership and the throttle all go by this one spelling. */
export function asRegistered(user: string, { users, ignoresCase, saf }: Registry): string {
  if (saf) return userIdOf(user) ?? user;
  if (!ignoresCase || users.some(({ name }) => name === user)) return user;
  return users.find(({ name }) => name.toLowerCase() === user.toLowerCase())?.name ?? user;
}
