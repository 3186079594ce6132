// Which profile covers a resource.
import type { Profile, ResourceClass } from './database.js';

const literal = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** In the syntax that JavaScript and POSIX share. */
export function patternOf({ name, isGeneric }: Profile): string {
  if (!isGeneric) return `^${literal(name)}$`;
  if (name === '**') return '^.*$';
  const parts = name.replace(/^\*\*\.|\.\*\*|\*|%|./g, (token, at: number) => {
    if (token === '**.') return '(.*\\.)?';
    if (token === '.**') return '(\\..*)?';
    if (token === '%') return '[^.]';
    if (token !== '*') return literal(token);
    const repeat = at === 0 || name[at - 1] === '.' ? '+' : '*';
    return (at === name.length - 1 ? '.' : '[^.]') + repeat;
  });
  return `^${parts}$`;
}

/** Sorts as RACF searches: from the left, a name's end, then a period, then other characters, `%`, `*` and `**`. */
const rankOf = ({ name, isGeneric }: Profile) =>
  (isGeneric ? 'G' : 'D') +
  name.replace(/\*\*|[*%.]/g, (token) => ({ '.': '\x01', '%': '\xf1', '*': '\xf2' })[token] ?? '\xf3') +
  // `A.*` comes after `A.*.B`.
  (name.endsWith('*') ? '\xf4' : '');

/** Those that count now. The first that matches a resource is the only one that counts for it. */
export function profilesInForce({ isActive, listed, profiles }: ResourceClass): Profile[] {
  return isActive ? (listed ?? profiles).toSorted((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1)) : [];
}

export const profileFor = (resourceClass: ResourceClass | undefined, resource: string): Profile | undefined =>
  resourceClass && profilesInForce(resourceClass).find((profile) => new RegExp(patternOf(profile)).test(resource));

export function whyNotProfileName(name: string, isGeneric: boolean): string | undefined {
  if (!/^[!-~]{1,246}$/.test(name) || /[,;()]/.test(name))
    return 'it needs 1 to 246 characters, with no blank or , ; ( )';
  if (!isGeneric) return undefined;
  const qualifiers = name.split('.');
  if (qualifiers.filter((each) => each === '**').length > 1) return 'it can have ** only once';
  if (qualifiers.some((each) => each !== '**' && /\*./.test(each))) return '* can only end a qualifier, and ** be one';
  return undefined;
}
