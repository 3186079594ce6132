import type { Properties } from '../../job/context.js';
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';

/** A path can have an equals sign too, but then it has a slash before it. */
export const isSubstitution = (argument: string): boolean => /^[^-=/][^=/]*=/.test(argument);

export function substitutionsIn(args: readonly string[]): Properties {
  const values = new Map<string, string>();
  for (const argument of args.filter(isSubstitution)) {
    const name = argument.slice(0, argument.indexOf('='));
    if (values.has(name)) throw new InvalidInputError(lrcmdMessages.twice(name));
    values.set(name, argument.slice(name.length + 1));
  }
  return Object.fromEntries(values);
}
