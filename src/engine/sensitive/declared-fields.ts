import type { Job } from '../../job/model.js';
import type { Span } from '../../job/record-form.js';
import type { Settings } from '../../job/settings.js';
import { matchesExitStatus as matchesPattern } from '../exit-pattern.js';

export const SENSITIVE_FIELDS = 'zbatch.sensitiveFields';

export interface DeclaredFields {
  readonly names: readonly string[];
  /** For records that have no named fields. */
  readonly positions: readonly Span[];
}

/** CARD-NUM, card_num and cardNum are one name. */
export const plainName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}*]/gu, '');

export const isCalled = (pattern: string, name: string): boolean => matchesPattern(plainName(pattern), plainName(name));

export const hasSensitiveFields = (job: Job): boolean => job.properties.some(({ name }) => name === SENSITIVE_FIELDS);

export function declaredFields(settings: Settings): DeclaredFields | undefined {
  const entries = settings.list(SENSITIVE_FIELDS) ?? [];
  if (entries.length === 0) return undefined;
  const names = entries.filter((entry) => /\p{L}|\*/u.test(entry));
  const positions = entries
    .filter((entry) => !names.includes(entry))
    .map((entry): Span => {
      const [, first = 0, last = 0] = /^(\d{1,7})-(\d{1,7})$/.exec(entry)?.map(Number) ?? [];
      if (first >= 1 && last >= first) return [first - 1, last];
      throw settings.invalid(SENSITIVE_FIELDS, 'names of fields, and positions such as 11-26, with commas between');
    });
  // One name with a space in it is a column's. With a semicolon it is two names, and would protect neither.
  if (names.some((name) => /[;|]/.test(name))) throw settings.invalid(SENSITIVE_FIELDS, 'a list with commas between');
  return { names, positions };
}
