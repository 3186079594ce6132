import { parseDuration } from '../../job/quantities.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import type { ConfigElement } from './config-element.js';

/** Lets users connect, as READ on a CBIND profile does. */
export interface Permit {
  /** `*` is everybody. */
  readonly users: readonly string[];
  /** The operating system's groups. */
  readonly groups: readonly string[];
  /** The registration names under which they may host services. */
  readonly hosts: readonly string[];
}

export interface LocalAdapterSettings {
  /** `GROUP+NAME2+NAME3`. */
  readonly name: string;
  readonly permits: readonly Permit[];
  readonly serviceTimeoutMs: number;
  readonly maxServices: number;
}

function permitOf(element: ConfigElement): Permit {
  const [users, groups] = [element.list('user'), element.list('group')];
  if (users.length + groups.length === 0) element.report(adapterMessages.emptyPermit());
  return { users, groups, hosts: element.list('hosts') };
}

export function readLocalAdapter(server: ConfigElement): LocalAdapterSettings | undefined {
  const [element] = server.children('zosLocalAdapters');
  if (!element) return undefined;
  const partOf = (attribute: string) =>
    element.required(attribute) &&
    element.parsed(attribute, '1 to 8 letters, digits or @ # $ _ -', (text) => /^[\w@#$-]{1,8}$/.exec(text)?.[0]);
  return {
    name: ['wolaGroup', 'wolaName2', 'wolaName3'].map(partOf).join('+').toUpperCase(),
    permits: element.children('permit').map(permitOf),
    serviceTimeoutMs: element.duration('serviceTimeout', '100ms') ?? parseDuration('60s'),
    maxServices: element.integer('maxServices', 1) ?? 8,
  };
}
