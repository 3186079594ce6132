// Replaces `${name}`. A default or a system property becomes text of the job. A submitted value becomes the model's
// expression for that job parameter, so that commands, SQL and paths still know it for what came from outside.
import { xjclMessages } from '../../messages/catalogue/xjcl.js';
import type { Message } from '../../messages/message.js';
import { didYouMean } from '../../messages/near-name.js';
import type { Properties } from '../context.js';
import { type Diagnostic, diagnostic } from '../diagnostic.js';
import type { SourceLocation } from '../model.js';
import { literal } from '../substitution.js';
import { attributeOf, childNamed, childrenNamed, type XmlElement } from '../xml/parse-xml.js';
import { XmlFault } from '../xml/xml-fault.js';

const MAX_DEPTH = 32;
const MAX_MEBIBYTES = 16;
/** What a piece is charged beyond its text, so that empty ones cannot multiply for free. */
const PIECE_COST = 16;
const MAX_SUGGESTIONS = 20;
const ENVIRONMENT = 'env:';

export interface VariableValues {
  readonly submitted: Properties;
  /** With the environment. */
  readonly system: Properties;
}

/** Where a variable's value came from, and where it went. */
export interface Substitution {
  readonly origin: 'submitted' | 'default' | 'system';
  /** A default, as it is written. */
  readonly text?: string;
  /** The names of the properties, defaults and URL options that hold the value. */
  readonly goesInto: Set<string>;
}

/** Text of the job, or a variable that takes a submitted value. An open one has none yet. */
type Piece = string | { readonly name: string; readonly value: string | undefined };

interface Place {
  readonly location: SourceLocation;
  readonly mayStayOpen: boolean;
  /** The defaults that are being expanded. */
  readonly through: readonly string[];
  /** The names of what the text is a value of. */
  readonly labels: readonly string[];
  readonly depth: number;
}

const own = (values: Properties | undefined, name: string) =>
  values && Object.hasOwn(values, name) ? values[name] : undefined;

const shown = (piece: Piece) => (typeof piece === 'string' ? piece : (piece.value ?? `\${${piece.name}}`));

export class Variables {
  readonly faults: Diagnostic[] = [];
  /** Those that were left without a value. */
  readonly open = new Set<string>();
  readonly substitutions = new Map<string, Substitution>();
  readonly #values: VariableValues | undefined;
  readonly #defaults = new Map<string, { readonly text: string; readonly location: SourceLocation }>();
  readonly #used = new Set<string>();
  #budget = MAX_MEBIBYTES * 2 ** 20;

  /** With no values, every variable that has no default stays open. */
  constructor(job: XmlElement, values: VariableValues | undefined) {
    this.#values = values;
    for (const prop of childrenNamed(childNamed(job, 'substitution-props'), 'prop')) {
      const name = (attributeOf(prop, 'name') ?? '').trim();
      if (this.#defaults.has(name)) this.#report(xjclMessages.repeatedProperty(name), prop.location);
      this.#defaults.set(name, { text: attributeOf(prop, 'value') ?? '', location: prop.location });
    }
  }

  /** The same tree, with every attribute and text as a template of the model. Throws an `XmlFault` past a limit. */
  substitute(element: XmlElement, keepsOpen: (element: XmlElement) => boolean, mayStayOpen = false): XmlElement {
    if (element.name === 'substitution-props') return element;
    // A `<run>` is for the top job, even inside a step that is for its sub-jobs.
    const inside = (mayStayOpen && element.name !== 'run') || this.#values === undefined || keepsOpen(element);
    const labels = [attributeOf(element, 'name') ?? ''];
    const template = (text: string, location: SourceLocation) =>
      toTemplate(this.#expand(text, { location, mayStayOpen: inside, through: [], labels, depth: 0 }));
    const attributes = Array.from(
      element.attributes,
      ([name, { value, location }]) => [name, { value: template(value, location), location }] as const,
    );
    return {
      ...element,
      attributes: new Map(attributes),
      text: template(element.text, element.location),
      children: element.children.map((child) => this.substitute(child, keepsOpen, inside)),
    };
  }

  /** A misspelt name would otherwise let a default stand in silence. */
  *unusedValues(location: SourceLocation): Generator<Diagnostic> {
    for (const name of Object.keys(this.#values?.submitted ?? {})) {
      if (this.#used.has(name) || this.#defaults.has(name) || /^(zbatch\.|com[._]ibm[._])/.test(name)) continue;
      yield diagnostic(xjclMessages.unusedValue(name, didYouMean(name, this.#used)), location);
    }
  }

  /** One that the file names anywhere may be used under other values, as may any if a name is computed. */
  *unusedDefaults(source: string): Generator<Diagnostic> {
    if (/\$\{[^}$]{0,200}\$\{/.test(source)) return;
    const named = new Set(Array.from(source.matchAll(/\$\{([^}$]*)\}/g), ([, name = '']) => name.trim()));
    for (const [name, { location }] of this.#defaults) {
      if (!named.has(name) && !this.#used.has(name)) yield diagnostic(xjclMessages.unusedDefault(name), location);
    }
  }

  #expand(text: string, place: Place): Piece[] {
    const pieces: Piece[] = [];
    let at = 0;
    for (let start = text.indexOf('${'); start !== -1; start = text.indexOf('${', at)) {
      const end = closingBrace(text, start);
      if (end === -1) {
        this.#report(xjclMessages.unclosedVariable(text.slice(start, start + 60)), place.location);
        break;
      }
      const labels = [...place.labels, ...labelInUrl(text, start, end)];
      const deeper = { ...place, labels, depth: place.depth + 1 };
      if (deeper.depth > MAX_DEPTH) throw this.#tooMuch(place);
      pieces.push(text.slice(at, start));
      for (const piece of this.#lookUp(this.#expand(text.slice(start + 2, end), deeper), deeper)) {
        this.#budget -= shown(piece).length + PIECE_COST;
        if (this.#budget < 0) throw this.#tooMuch(place);
        pieces.push(piece);
      }
      at = end + 1;
    }
    return [...pieces, text.slice(at)];
  }

  #lookUp(namePieces: readonly Piece[], place: Place): Piece[] {
    const name = namePieces.map(shown).join('').trim();
    const variables = namePieces.filter((piece) => typeof piece !== 'string');
    const unknown = [{ name: name.replaceAll("'", ''), value: undefined }];
    if (variables.some(({ value }) => value === undefined)) return unknown;
    if (name === '' || name.includes("'")) {
      this.#report(xjclMessages.badVariableName(name), place.location);
      return unknown;
    }

    this.#used.add(name);
    const isEnvironment = name.startsWith(ENVIRONMENT);
    const value = isEnvironment ? undefined : own(this.#values?.submitted, name);
    if (value !== undefined) {
      this.#note(name, place, { origin: 'submitted' });
      return [{ name, value }];
    }
    const fallback = this.#defaults.get(name);
    if (fallback && !place.through.includes(name)) {
      this.#note(name, place, { origin: 'default', text: fallback.text });
      return this.#expand(fallback.text, { ...place, through: [...place.through, name] });
    }
    if (fallback) {
      this.#report(xjclMessages.circular([...place.through, name]), fallback.location);
      return unknown;
    }
    // A submitter who can choose the name must not get to read the environment with it.
    const system = variables.length > 0 ? undefined : this.#values?.system;
    const text = own(system, isEnvironment ? name.slice(ENVIRONMENT.length) : name);
    if (text !== undefined) {
      this.#note(name, place, { origin: 'system' });
      return [text];
    }

    if (place.mayStayOpen && !(isEnvironment && this.#values)) this.open.add(name);
    else this.#report(isEnvironment ? xjclMessages.noEnvironment(name) : this.#unresolved(name), place.location);
    return unknown;
  }

  #note(name: string, { labels, through }: Place, found: Omit<Substitution, 'goesInto'>): void {
    const substitution = this.substitutions.get(name) ?? { ...found, goesInto: new Set<string>() };
    this.substitutions.set(name, substitution);
    for (const label of [...labels, ...through]) substitution.goesInto.add(label);
  }

  #unresolved(name: string): Message {
    const known = () => [...this.#defaults.keys(), ...Object.keys(this.#values?.submitted ?? {})];
    return xjclMessages.unresolved(name, this.faults.length < MAX_SUGGESTIONS ? didYouMean(name, known()) : '');
  }

  #tooMuch({ location }: Place): XmlFault {
    return new XmlFault(xjclMessages.tooMuchSubstitution(MAX_DEPTH, MAX_MEBIBYTES), location);
  }

  #report(message: Message, location: SourceLocation): void {
    const last = this.faults.at(-1);
    const fault = diagnostic(message, location);
    if (last?.location !== location || last.message.text !== fault.message.text) this.faults.push(fault);
  }
}

/** What the variable from `start` to `end` stands for in `option=…` or `user:…@host`. */
function labelInUrl(text: string, start: number, end: number): string[] {
  if (text[start - 1] === ':' && text[end + 1] === '@') return ['password'];
  return /(\w+)=$/.exec(text.slice(Math.max(0, start - 32), start))?.slice(1) ?? [];
}

function closingBrace(text: string, start: number): number {
  const marks = /\$\{|\}/g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === '}' ? -1 : 1;
    if (depth === 0) return mark.index;
  }
  return -1;
}

function toTemplate(pieces: readonly Piece[]): string {
  let [template, text] = ['', ''];
  for (const piece of pieces) {
    if (typeof piece === 'string') text += piece;
    else [template, text] = [`${template}${literal(text)}#{jobParameters['${piece.name}']}`, ''];
  }
  return template + literal(text);
}
