import { type Expression, type SqlBool, sql } from 'kysely';
import type { Tables } from '../schema.js';
import { dialectOf } from './tables-on.js';
import { TRAITS } from './traits.js';

/** SQLite's LIKE always ignores case, but only of ASCII letters, so this is GLOB with each letter's two cases. */
function glob(text: Expression<unknown>, pattern: string, ignoreCase: boolean): Expression<SqlBool> {
  // GLOB would end the pattern at a NUL.
  if (pattern.includes('\0')) return sql`${text} = ${pattern}`;
  const escaped = pattern.replace(ignoreCase ? /[?[\p{Cased}]/gu : /[?[]/g, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
    return `[${[...cases].filter((form) => form.length === character.length).join('')}]`;
  });
  return sql`${text} GLOB ${escaped}`;
}

function like(text: Expression<unknown>, pattern: string, ignoreCase: boolean): Expression<SqlBool> {
  const escaped = pattern.replace(/[%_!]/g, '!$&').replaceAll('*', '%');
  if (!ignoreCase) return sql`${text} like ${escaped} escape '!'`;
  return sql`lower(${text}) like ${escaped.toLowerCase()} escape '!'`;
}

/** In `pattern`, `*` stands for any text, and all else for itself. */
export function matches(
  tables: Tables,
  text: Expression<unknown>,
  pattern: string,
  ignoreCase = false,
): Expression<SqlBool> {
  if (!ignoreCase && !pattern.includes('*')) return sql`${text} = ${pattern}`;
  return (TRAITS[dialectOf(tables)].needsGlob ? glob : like)(text, pattern, ignoreCase);
}
