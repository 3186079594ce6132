import { builderMessages } from '../../messages/catalogue/job.js';
import { InvalidInputError } from '../../messages/errors.js';
import { type Expression, parseTemplate } from '../substitution.js';

/** Text that is resolved when the job runs. It may be joined with other text, as in a template literal. */
export type Deferred = `${string}#{${string}}${string}`;

export type PropertyValue = string | number | bigint | boolean;

/** A job parameter, such as one given with `-p name=value`. */
export function parameter(name: string, fallback?: PropertyValue): Deferred {
  return expression('jobParameters', name, fallback);
}

/** An earlier property of the same artifact, else of the step, else of the job. */
export function jobProperty(name: string, fallback?: PropertyValue): Deferred {
  return expression('jobProperties', name, fallback);
}

export function systemProperty(name: string, fallback?: PropertyValue): Deferred {
  return expression('systemProperties', name, fallback);
}

/** A property that the plan or mapper gave to the running partition. */
export function partitionProperty(name: string, fallback?: PropertyValue): Deferred {
  return expression('partitionPlan', name, fallback);
}

function expression(operator: Expression['operator'], name: string, fallback: PropertyValue | undefined): Deferred {
  if (/[';]/.test(name)) throw new InvalidInputError(builderMessages.badName(name));
  if (fallback === undefined) return `#{${operator}['${name}']}`;
  const text = String(fallback);
  // The first semicolon ends every open default, so one that ends in another default shares its semicolon.
  const last = parseTemplate(text).at(-1);
  const open = typeof last === 'object' && last.fallback ? text.replace(/;$/, '') : text;
  if (open.includes(';')) throw new InvalidInputError(builderMessages.semicolonInDefault(name, text));
  return `#{${operator}['${name}']}?:${open};`;
}
