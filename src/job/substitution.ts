import type { ArtifactProperties, Properties, Segment } from './context.js';
import type { Property } from './model.js';

export const OPERATORS = ['jobParameters', 'jobProperties', 'systemProperties', 'partitionPlan'] as const;
type Operator = (typeof OPERATORS)[number];

export interface Expression {
  readonly operator: Operator;
  readonly name: string;
  readonly fallback?: Template;
}

/** Literal text and expressions, in order. */
export type Template = readonly (string | Expression)[];

const MAX_NESTED_DEFAULTS = 32;

const EXPRESSION = new RegExp(`#\\{(${OPERATORS.join('|')})\\['([^']*)'\\]\\}`, 'y');

/** Text that only looks like an expression stays text. A default with no closing `;` runs to the end. */
export function parseTemplate(text: string, depth = 0): Template {
  if (depth > MAX_NESTED_DEFAULTS) return [text];
  const parts: (string | Expression)[] = [];
  let literalStart = 0;
  for (let at = text.indexOf('#{'); at !== -1; at = text.indexOf('#{', Math.max(at + 1, literalStart))) {
    EXPRESSION.lastIndex = at;
    const match = EXPRESSION.exec(text);
    if (!match) continue;
    if (at > literalStart) parts.push(text.slice(literalStart, at));
    const expression = { operator: match[1] as Operator, name: match[2] ?? '' };
    literalStart = at + match[0].length;
    if (text.startsWith('?:', literalStart)) {
      const semicolon = text.indexOf(';', literalStart);
      const end = semicolon === -1 ? text.length : semicolon;
      parts.push({ ...expression, fallback: parseTemplate(text.slice(literalStart + 2, end), depth + 1) });
      literalStart = end + 1;
    } else {
      parts.push(expression);
    }
  }
  if (literalStart < text.length) parts.push(text.slice(literalStart));
  return parts;
}

/** A template that gives exactly `text`, wherever it is put. A property that no job can have keeps marks apart. */
export function literal(text: string): string {
  return text.replace(/#(?=\{)|\?(?=:)/g, "$&#{jobProperties['\0']}");
}

const join = (segments: readonly Segment[]): string => segments.map(({ text }) => text).join('');

export interface ScopeValues {
  readonly jobParameters: Properties;
  readonly systemProperties: Properties;
  readonly partitionPlan?: Properties;
  /** What came with a request, and is marked so in segments. */
  readonly supplied?: Segment['supplied'];
}

/** What expressions can see at one place in a job. Substituted text is never read again for expressions. */
export class Scope {
  readonly #values: ScopeValues;
  readonly #jobProperties: Map<string, readonly Segment[]>;

  constructor(values: ScopeValues, jobProperties: Iterable<[string, readonly Segment[]]> = []) {
    this.#values = values;
    this.#jobProperties = new Map(jobProperties);
  }

  inPartition(partitionPlan: Properties): Scope {
    return new Scope({ ...this.#values, partitionPlan }, this.#jobProperties);
  }

  /** Resolves a property list, and gives the scope of whatever lies inside the list's element. */
  enter(list: readonly Property[]): ArtifactProperties & { readonly scope: Scope } {
    const scope = new Scope(this.#values, this.#jobProperties);
    const own = new Map<string, readonly Segment[]>();
    for (const property of list) {
      const name = scope.resolve(property.name);
      const expanded = scope.#expand(parseTemplate(property.value));
      const segments =
        this.#values.supplied === 'job'
          ? expanded.map((segment) => ({ ...segment, supplied: 'job' as const }))
          : expanded;
      own.set(name, segments);
      scope.#jobProperties.set(name, segments);
    }
    const values = [...own].map(([name, segments]) => [name, join(segments)] as const);
    const properties = Object.freeze(Object.fromEntries(values.filter(([, value]) => value !== '')));
    return { properties, segments: Object.fromEntries(own), scope };
  }

  resolve(text: string): string {
    return join(this.#expand(parseTemplate(text)));
  }

  /** An attribute that is absent or empty after substitution is not set. */
  attribute(text: string | undefined): string | undefined {
    return this.resolve(text ?? '') || undefined;
  }

  #expand(template: Template): Segment[] {
    return template.flatMap((part): readonly Segment[] => {
      if (typeof part === 'string') return [{ text: part, origin: 'definition' }];
      const found = this.#lookUp(part);
      return part.fallback && join(found) === '' ? this.#expandFallback(part, part.fallback) : found;
    });
  }

  /** A default stands in for its parameter, so SQL and commands must treat the two alike. */
  #expandFallback({ operator, name }: Expression, fallback: Template): Segment[] {
    const segments = this.#expand(fallback);
    if (operator === 'jobProperties') return segments;
    const supplied = segments.find((segment) => segment.supplied)?.supplied;
    return [{ text: join(segments), origin: operator, name, ...(supplied && { supplied }) }];
  }

  #lookUp({ operator, name }: Expression): readonly Segment[] {
    if (operator === 'jobProperties') return this.#jobProperties.get(name) ?? [];
    const values = this.#values[operator] ?? {};
    const text = Object.hasOwn(values, name) ? (values[name] ?? '') : '';
    // A plan can be made from any parameter, by code that we cannot see into.
    const fromRequest =
      operator !== 'systemProperties' && text !== '' && Object.keys(this.#values.jobParameters).length > 0;
    const { supplied } = this.#values;
    return [{ text, origin: operator, name, ...(supplied && fromRequest && { supplied }) }];
  }
}
