import { xjclMessages } from '../../messages/catalogue/xjcl.js';
import type { Message } from '../../messages/message.js';
import type { Properties } from '../context.js';
import { type Diagnostic, diagnostic } from '../diagnostic.js';
import type { ArtifactRef, Property, SourceLocation } from '../model.js';
import { literal, parseTemplate } from '../substitution.js';
import { childNamed, childrenNamed, type XmlElement } from '../xml/parse-xml.js';
import { reportMiscased } from './miscased.js';

/** An attribute or an element's text, after substitution. */
export interface Value {
  /** What messages call it. */
  readonly label: string;
  readonly location: SourceLocation;
  /** For the model. */
  readonly template: string;
  /** Trimmed, with submitted values filled in and open variables as `${name}`. */
  readonly text: string;
  /** It holds a variable that has no value yet, and so cannot be checked. */
  readonly isOpen: boolean;
  /** The submitted values that it takes. */
  readonly parameters: readonly string[];
}

/** By name, in document order. */
export type Props = ReadonlyMap<string, Value>;

export const toProperties = (props: Props): Property[] =>
  Array.from(props, ([name, { template }]) => ({ name: literal(name), value: template }));

/** Reads the values of a substituted tree, and gathers what is wrong with them. */
export class Values {
  readonly faults: Diagnostic[] = [];
  /** The submitted values that end up in a password. */
  readonly secrets = new Set<string>();
  readonly #submitted: Properties;

  constructor(submitted: Properties) {
    this.#submitted = submitted;
  }

  report(message: Message, { location }: { readonly location: SourceLocation }): void {
    this.faults.push(diagnostic(message, location));
  }

  attribute(element: XmlElement | undefined, name: string): Value | undefined {
    const found = element?.attributes.get(name);
    return found && this.#value(`"${name}" of <${element?.name}>`, found.value, found.location);
  }

  textOf(element: XmlElement): Value {
    return this.#value(`<${element.name}>`, element.text, element.location);
  }

  child(parent: XmlElement | undefined, name: string): Value | undefined {
    const element = parent && childNamed(parent, name);
    return element && this.textOf(element);
  }

  /** The schema has already reported one that is missing. */
  filled(value: Value | undefined): string {
    if (value?.text === '') this.report(xjclMessages.empty(value.label), value);
    return value?.text ?? '';
  }

  /** In any letter case. */
  choice<const Choice extends string>(value: Value | undefined, choices: readonly Choice[]): Choice | undefined {
    if (!value || value.isOpen) return undefined;
    const found = choices.find((choice) => choice.toLowerCase() === value.text.toLowerCase());
    if (!found) this.report(xjclMessages.notOneOf(value.label, value.text, choices), value);
    return found;
  }

  integer(value: Value | undefined, { signed = false } = {}): number | undefined {
    if (!value || value.isOpen) return undefined;
    if ((signed ? /^[-+]?\d{1,10}$/ : /^\+?\d{1,10}$/).test(value.text)) return Number(value.text);
    this.report(xjclMessages.notWhole(value.label, value.text), value);
    return undefined;
  }

  /** A class name is a ref. */
  artifact(className: Value, props: Props = new Map()): ArtifactRef {
    reportMiscased(className, props, this);
    const ref = className.isOpen ? className.template : literal(this.filled(className));
    return { ref, properties: toProperties(props), location: className.location };
  }

  props(owner: XmlElement | undefined, list = 'props', entry = 'prop'): Props {
    const props = new Map<string, Value>();
    for (const prop of childrenNamed(owner && childNamed(owner, list), entry)) {
      const [name, value] = [this.filled(this.attribute(prop, 'name')), this.attribute(prop, 'value')];
      if (props.has(name)) this.report(xjclMessages.repeatedProperty(name), prop);
      if (value) props.set(name, { ...value, label: `The property "${name}"` });
      if (/^pswd$|password/i.test(name)) for (const parameter of value?.parameters ?? []) this.secrets.add(parameter);
    }
    return props;
  }

  /** By their `name` attributes. */
  declared<Model>(elements: readonly XmlElement[], toModel: (element: XmlElement) => Model): Map<string, Model> {
    const declared = new Map<string, Model>();
    for (const element of elements) {
      const name = this.filled(this.attribute(element, 'name'));
      if (declared.has(name)) this.report(xjclMessages.declaredTwice(`<${element.name}>`, name), element);
      declared.set(name, toModel(element));
    }
    return declared;
  }

  #value(label: string, template: string, location: SourceLocation): Value {
    const parts = parseTemplate(template).filter(
      (part) => typeof part === 'string' || part.operator === 'jobParameters',
    );
    const parameters = parts.flatMap((part) => (typeof part === 'string' ? [] : part.name));
    const has = (name: string) => Object.hasOwn(this.#submitted, name);
    const text = parts
      .map((part) =>
        typeof part === 'string' ? part : has(part.name) ? this.#submitted[part.name] : `\${${part.name}}`,
      )
      .join('')
      .trim();
    return { label, location, template, text, isOpen: !parameters.every(has), parameters };
  }
}
