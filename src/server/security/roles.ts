import type { Caller } from '../../operator/access.js';
import type { Registry, RoleBinding } from './settings.js';

/** The groups and roles of a user whose name has been proven. */
export function callerNamed(name: string, registry: Registry, bindings: readonly RoleBinding[]): Caller {
  const groups = registry.groups.filter(({ members }) => members.includes(name)).map((group) => group.name);
  const applies = (binding: RoleBinding) =>
    binding.everyone || binding.users.includes(name) || binding.groups.some((group) => groups.includes(group));
  return { name, groups, roles: [...new Set(bindings.filter(applies).map(({ role }) => role))] };
}

/** Roles, ownership and the throttle all go by this one spelling. */
export function asRegistered(user: string, { users, ignoresCase }: Registry): string {
  if (!ignoresCase || users.some(({ name }) => name === user)) return user;
  return users.find(({ name }) => name.toLowerCase() === user.toLowerCase())?.name ?? user;
}
