import { xmlMessages } from '../../messages/catalogue/job.js';
import { didYouMean, nearName } from '../../messages/near-name.js';
import { collectDiagnostics, type Diagnostic, diagnostic } from '../diagnostic.js';
import type { XmlAttribute, XmlElement } from './parse-xml.js';

/** A place among an element's children, filled by any of `names`. */
export interface Slot {
  readonly names: readonly string[];
  readonly occurs: 'one' | 'optional' | 'many';
}

export interface ElementRule {
  readonly required?: readonly string[];
  readonly optional?: readonly string[];
  /** In the order in which they must appear. */
  readonly children?: readonly Slot[];
  readonly anyOrder?: boolean;
  readonly text?: boolean;
}

/** Rules by element name. A rule under `parent/name` comes first, and an element with no rule takes nothing. */
export type Schema = Readonly<Record<string, ElementRule>>;

export const one = (...names: string[]): Slot => ({ names, occurs: 'one' });
export const optional = (...names: string[]): Slot => ({ names, occurs: 'optional' });
export const many = (...names: string[]): Slot => ({ names, occurs: 'many' });

type Check<Result> = Generator<Diagnostic, Result>;

/**
 * Finds every departure from the schema. In the tree that it returns, misspelt names are corrected and unknown ones
 * dropped, so that later checks can go on without reporting the same fault again.
 */
export function checkSchema(root: XmlElement, schema: Schema): { repaired: XmlElement; diagnostics: Diagnostic[] } {
  let repaired: XmlElement = { ...root, children: [] };
  function* check(): Check<void> {
    repaired = yield* checkElement(root, '', schema);
  }
  const diagnostics = collectDiagnostics(check());
  return { repaired, diagnostics };
}

function* checkElement(element: XmlElement, parent: string, schema: Schema): Check<XmlElement> {
  const rule = schema[`${parent}/${element.name}`] ?? schema[element.name] ?? {};
  const text = element.text.trim();
  if (text && !rule.text) {
    yield diagnostic(xmlMessages.strayText(element.name, text.slice(0, 40).replace(/\s+/g, ' ')), element.location);
  }
  const attributes = yield* checkAttributes(element, rule);
  const slots = rule.children ?? [];
  const known = yield* knownChildren(element, slots);
  yield* checkSlots(element, known, rule);
  const children: XmlElement[] = [];
  for (const child of known) children.push(yield* checkElement(child, element.name, schema));
  return { ...element, attributes, children };
}

function* checkAttributes(element: XmlElement, rule: ElementRule): Check<Map<string, XmlAttribute>> {
  const allowed = [...(rule.required ?? []), ...(rule.optional ?? [])];
  const unused = allowed.filter((name) => !element.attributes.has(name));
  const attributes = new Map<string, XmlAttribute>();
  for (const [name, attribute] of element.attributes) {
    if (allowed.includes(name)) attributes.set(name, attribute);
    if (allowed.includes(name) || /^xml:|:(noNamespaceS|s)chemaLocation$/.test(name)) continue;
    const localName = name.slice(name.indexOf(':') + 1);
    const fault = xmlMessages.unknownAttribute(name, element.name, didYouMean(localName, unused), allowed);
    yield diagnostic(fault, attribute.location);
    const meant = nearName(localName, unused);
    if (meant) attributes.set(meant, attribute);
  }
  for (const name of rule.required ?? []) {
    if (!attributes.has(name)) yield diagnostic(xmlMessages.missingAttribute(name, element.name), element.location);
  }
  return attributes;
}

function* knownChildren(parent: XmlElement, slots: readonly Slot[]): Check<XmlElement[]> {
  const allowed = slots.flatMap(({ names }) => names);
  const known: XmlElement[] = [];
  for (const child of parent.children) {
    const { name, namespace, location } = child;
    if (!allowed.includes(name)) {
      yield diagnostic(xmlMessages.unknownElement(name, parent.name, didYouMean(name, allowed), allowed), location);
    } else if (namespace !== '' && namespace !== parent.namespace) {
      yield diagnostic(xmlMessages.foreignElement(name, namespace, parent.namespace), location);
    }
    const meant = allowed.includes(name) ? name : nearName(name, allowed);
    if (meant) known.push({ ...child, name: meant });
  }
  return known;
}

function* checkSlots(parent: XmlElement, children: readonly XmlElement[], rule: ElementRule): Check<void> {
  const slots = rule.children ?? [];
  const firstIn = new Map<Slot, XmlElement>();
  for (const child of children) {
    const [slot, ...laterSlots] = slots.slice(slots.findIndex(({ names }) => names.includes(child.name)));
    if (!slot) continue;
    const later = laterSlots.map((other) => firstIn.get(other)).find((found) => found !== undefined);
    if (firstIn.has(slot) && slot.occurs !== 'many') {
      yield diagnostic(xmlMessages.repeatedElement(slot.names, parent.name), child.location);
    } else if (later && !rule.anyOrder) {
      yield diagnostic(xmlMessages.outOfOrder(child.name, later.name), child.location);
    }
    if (!firstIn.has(slot)) firstIn.set(slot, child);
  }
  for (const slot of slots) {
    if (slot.occurs === 'one' && !firstIn.has(slot)) {
      yield diagnostic(xmlMessages.missingElement(slot.names, parent.name), parent.location);
    }
  }
}
