// The parameters that a job's definition names. Those that only its code reads cannot be known.
import type { Properties } from '../../job/context.js';
import type { Job } from '../../job/model.js';
import { type Expression, parseTemplate, type Template } from '../../job/substitution.js';
import type { XjclDocument } from '../../job/xjcl/read-xjcl.js';
import { hidePasswords } from '../../messages/hide-passwords.js';
import type { IsSecret } from '../xml-listing.js';
import type { JobParameter } from './reports.js';

interface Use extends Expression {
  /** The names of the property that it is in, and of the expressions whose default it is in. */
  readonly goesInto: readonly string[];
}

function* usesInTemplate(template: Template, goesInto: readonly string[]): Generator<Use> {
  for (const part of template) {
    if (typeof part === 'string') continue;
    yield { ...part, goesInto };
    yield* usesInTemplate(part.fallback ?? [], [...goesInto, part.name]);
  }
}

/** The model is plain data, and any text in it can hold expressions. */
function* usesIn(value: unknown, goesInto: readonly string[] = []): Generator<Use> {
  if (typeof value === 'string') yield* usesInTemplate(parseTemplate(value), goesInto);
  if (typeof value !== 'object' || value === null) return;
  const property = 'value' in value && 'name' in value ? [String(value.name)] : [];
  for (const [key, inner] of Object.entries(value)) if (key !== 'location') yield* usesIn(inner, property);
}

/** What goes into a secret is one too. */
export function withSecretSources(job: Job, isSecret: IsSecret): IsSecret {
  const uses = [...usesIn(job)];
  const sources = new Set(uses.filter(({ goesInto }) => goesInto.some(isSecret)).map(({ name }) => name));
  const byTarget = new Map<string, string[]>();
  for (const { name, goesInto } of uses)
    for (const target of goesInto) (byTarget.get(target) ?? byTarget.set(target, []).get(target))?.push(name);
  // A set's iterator also visits what is added on the way.
  for (const target of sources) for (const name of byTarget.get(target) ?? []) sources.add(name);
  return (name) => sources.has(name) || isSecret(name);
}

const written = (template: Template, isSecret: IsSecret): string =>
  template
    .map((part) => {
      if (typeof part === 'string') return part;
      // How `literal` keeps marks apart.
      if (part.name === '\0') return '';
      const fallback = part.fallback && !isSecret(part.name) ? `?:${written(part.fallback, isSecret)};` : '';
      return `#{${part.operator}['${part.name}']}${fallback}`;
    })
    .join('');

function parameter(name: string, fallback: string | undefined, required: boolean, secret: boolean): JobParameter {
  // A form that sent a masked password back would spoil a default that works.
  const isHidden = secret || (fallback !== undefined && hidePasswords(fallback) !== fallback);
  return { name, default: isHidden ? null : (fallback ?? null), required, secret: isHidden };
}

export function parametersOf(job: Job, isSecret: IsSecret): JobParameter[] {
  const found = new Map<string, { fallback?: Template; required: boolean }>();
  for (const { operator, name, fallback } of usesIn(job)) {
    if (operator !== 'jobParameters') continue;
    const earlier = found.get(name);
    found.set(name, { fallback: earlier?.fallback ?? fallback, required: earlier?.required || !fallback });
  }
  return Array.from(found, ([name, { fallback, required }]) =>
    parameter(name, fallback && written(fallback, isSecret), required, isSecret(name)),
  );
}

/** Of xJCL that was read with no values. */
export function variablesOf(xjcl: XjclDocument, system: Properties, isSecret: IsSecret): JobParameter[] {
  // A parallel job's own code can give its sub-jobs the values that are missing.
  const isParallel = xjcl.runs.some(({ instances }) => instances === 'multiple');
  const open = xjcl.openVariables
    .filter((name) => !name.startsWith('env:'))
    .map((name) => parameter(name, undefined, !isParallel && !Object.hasOwn(system, name), isSecret(name)));
  const withDefaults = Array.from(xjcl.substitutions, ([name, { text, goesInto }]) =>
    parameter(name, text, false, [name, ...goesInto].some(isSecret)),
  );
  return [...open, ...withDefaults];
}
