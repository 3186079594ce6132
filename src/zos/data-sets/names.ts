import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { InvalidInputError } from '../../messages/errors.js';

export interface DataSetName {
  /** The data set, library or group, or else the DD. */
  readonly base: string;
  readonly isDd?: boolean;
  readonly member?: string;
  readonly generation?: number;
}

const SIMPLE_NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;
const QUALIFIER = /^[A-Z@#$][A-Z0-9@#$-]{0,7}$/;

/** Without slashes and quotes. */
export const bareName = (text: string): string => text.replace(/^(?:\/\/)?'(.*)'$|^\/\/(?=DD:)/is, '$1');

/** Takes a name in any letter case, quoted or bare. Either way it is fully qualified. */
export function parseName(text: string): DataSetName {
  const refuse = (cause: string) => new InvalidInputError(dataSetMessages.badName(text, cause));
  const bare = bareName(text).replace(/[a-z]/g, (letter) => letter.toUpperCase());
  if (bare.startsWith('//')) throw refuse('it needs both quotes, since no user prefix is added');
  if (bare.startsWith('DD:')) {
    if (!SIMPLE_NAME.test(bare.slice(3))) throw refuse('a DD name has 1 to 8 letters or digits, and no member');
    return { base: bare.slice(3), isDd: true };
  }
  const [, base = '', inner] = /^([^()]*)(?:\(([^()]*)\))?$/.exec(bare) ?? [];
  if (!base.split('.').every((qualifier) => QUALIFIER.test(qualifier)))
    throw refuse('each qualifier has 1 to 8 letters or digits, and starts with a letter, @, # or $');
  if (base.length > 44) throw refuse('it is longer than 44 characters');
  if (inner === undefined) return { base };
  if (SIMPLE_NAME.test(inner)) return { base, member: inner };
  if (!/^(0|[+-]\d{1,3})$/.test(inner) || Math.abs(Number(inner)) > 255)
    throw refuse(`${inner} is neither a member nor a generation from -255 to +255`);
  if (base.length > 35) throw refuse('the name of a generation group is at most 35 characters');
  return { base, generation: Number(inner) || 0 };
}

/** What stands in the parentheses. */
export const suffixOf = ({ member, generation }: DataSetName): string | undefined =>
  member ?? (generation === undefined ? undefined : `${generation > 0 ? '+' : ''}${generation}`);

/** As `fopen` takes it, and as messages show it. */
export function quoted(name: DataSetName): string {
  const suffix = suffixOf(name);
  return name.isDd ? `DD:${name.base}` : `//'${name.base}${suffix ? `(${suffix})` : ''}'`;
}

/** As in RACF: `%` is a character, `*` stays within a qualifier, and `.**` is any number of qualifiers. */
export function matchesPattern({ base, isDd }: DataSetName, pattern: string): boolean {
  const wildcards: Record<string, string> = { '.**': '(\\.[^.:]+)*', '**': '[^:]*', '*': '[^.:]*', '%': '[^.:]' };
  const source = bareName(pattern.trim())
    .toUpperCase()
    .replace(/\.\*\*|\*\*|[^A-Z0-9]/g, (piece) => wildcards[piece] ?? `\\${piece}`);
  return new RegExp(`^${source}$`).test(isDd ? `DD:${base}` : base);
}
