import { createRequire } from 'node:module';
import type * as FastXmlParser from 'fast-xml-parser';
import { xmlMessages } from '../../messages/catalogue/job.js';
import type { SourceLocation } from '../model.js';
import { type Locate, locator, XmlFault } from './xml-fault.js';

export interface XmlAttribute {
  readonly value: string;
  readonly location: SourceLocation;
}

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  /** Empty when there is none. */
  readonly namespace: string;
  /** Namespace declarations are left out. Other prefixed names keep their prefix. */
  readonly attributes: ReadonlyMap<string, XmlAttribute>;
  readonly children: readonly XmlElement[];
  /** The element's own text and CDATA, not trimmed. */
  readonly text: string;
  readonly location: SourceLocation;
}

const MAX_DEPTH = 100;

// The package's CommonJS build is one file, and loads several times faster than its many ES modules.
const library = (): typeof FastXmlParser => createRequire(import.meta.url)('fast-xml-parser');

/** One key, the tag name, holds the children or the text. A symbol holds the position. */
type ParsedNode = Readonly<Record<string, ParsedNode[] | string>> & Readonly<Record<symbol, { startIndex: number }>>;

/** Throws an `XmlFault` unless the text is well formed. */
export function parseXml(source: string, file: string): XmlElement {
  const text = source.replace(/\r\n?/g, '\n');
  const locate = locator(text, file);
  const body = blankProlog(text, locate);
  if (body.trim() === '') throw new XmlFault(xmlMessages.empty(), locate(0));
  checkWellFormed(body, file, locate);
  const [root, second] = new TreeBuilder(body, locate).build(parseNodes(body, locate));
  if (!root) throw new XmlFault(xmlMessages.empty(), locate(0));
  if (second) throw new XmlFault(xmlMessages.malformed('It has a second root element.'), second.location);
  return root;
}

/** Turns all that precedes the root element into spaces, so that the parser never sees a DOCTYPE. */
function blankProlog(text: string, locate: Locate): string {
  const part = /\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^[>]*[[>]/sy;
  let end = 0;
  for (let match = part.exec(text); match; match = part.exec(text)) {
    if (match[0].endsWith('[')) throw new XmlFault(xmlMessages.entityDeclared(), locate(match.index));
    end = part.lastIndex;
  }
  return text.slice(0, end).replace(/[^\n]+/g, (run) => ' '.repeat(run.length)) + text.slice(end);
}

function checkWellFormed(text: string, file: string, locate: Locate): void {
  const result = library().XMLValidator.validate(text);
  if (result === true) return;
  const { msg, line, col } = result.err;
  const unclosed = /^Unclosed tag '(.*)'\.$/.exec(msg) ?? /"([^"]*)"\]' found\.$/.exec(msg);
  if (unclosed) throw new XmlFault(xmlMessages.cutShort(unclosed[1] ?? ''), locate(text.trimEnd().length));
  throw new XmlFault(xmlMessages.malformed(msg), { file, line, column: col ?? 1 });
}

function parseNodes(text: string, locate: Locate): ParsedNode[] {
  const parser = new (library().XMLParser)({
    preserveOrder: true,
    captureMetaData: true,
    ignorePiTags: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    cdataPropName: '#cdata',
    maxNestedTags: MAX_DEPTH - 1,
  });
  try {
    return parser.parse(text);
  } catch (error) {
    const tooDeep = offsetPastMaxDepth(text);
    if (tooDeep !== undefined) throw new XmlFault(xmlMessages.tooDeep(MAX_DEPTH), locate(tooDeep));
    const cause = error instanceof Error ? error.message : String(error);
    throw new XmlFault(xmlMessages.malformed(cause), locate(text.trimEnd().length));
  }
}

/** The parser refuses deep nesting without saying where. */
function offsetPastMaxDepth(text: string): number | undefined {
  let depth = 0;
  for (const { 0: tag, index } of text.matchAll(/<!--.*?(?:-->|$)|<[^<]*/gs)) {
    if (tag.startsWith('</')) depth--;
    else if (!/^<[!?]|\/>/.test(tag) && ++depth > MAX_DEPTH) return index;
  }
  return undefined;
}

const ENTITIES = new Map(Object.entries({ '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'" }));

function resolveReference(reference: string): string | undefined {
  const digits = /^&#(\d+|x[\da-fA-F]+);$/.exec(reference)?.[1];
  if (digits === undefined) return ENTITIES.get(reference);
  const code = Number(`0${digits}`);
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}

/** Adds what the parser leaves out: namespaces, the places of attributes, and XML's rules for their values. */
class TreeBuilder {
  readonly #text: string;
  readonly #locate: Locate;
  readonly #position = library().XMLParser.getMetaDataSymbol() as symbol;

  constructor(text: string, locate: Locate) {
    this.#text = text;
    this.#locate = locate;
  }

  build(nodes: readonly ParsedNode[], namespaceOf = (_prefix: string): string | undefined => undefined): XmlElement[] {
    return nodes.flatMap((node) => {
      const [tag = '', content = ''] = Object.entries(node)[0] ?? [];
      const start = node[this.#position]?.startIndex;
      if (start === undefined || typeof content === 'string') return [];
      const location = this.#locate(start);
      const { attributes, declared } = this.#readAttributes(start);
      const inScope = (prefix: string) => declared.get(prefix) ?? namespaceOf(prefix);
      const colon = tag.indexOf(':');
      const prefix = tag.slice(0, Math.max(colon, 0));
      const namespace = inScope(prefix) ?? '';
      if (prefix && !namespace) throw new XmlFault(xmlMessages.unboundPrefix(prefix), location);
      const text = content.map((child) => this.#textOf(child, start)).join('');
      const children = this.build(content, inScope);
      return { name: tag.slice(colon + 1), namespace, attributes, children, text, location };
    });
  }

  #readAttributes(tagStart: number) {
    const attributes = new Map<string, XmlAttribute>();
    const declared = new Map<string, string>();
    const tagName = /[^\s/>]*/y;
    const attribute = /(\s+)([^\s=/>]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
    tagName.lastIndex = tagStart;
    attribute.lastIndex = tagStart + (tagName.exec(this.#text)?.[0].length ?? 0);
    let end = attribute.lastIndex;
    for (let match = attribute.exec(this.#text); match; match = attribute.exec(this.#text)) {
      const [, space = '', name = '', doubleQuoted, singleQuoted] = match;
      const raw = doubleQuoted ?? singleQuoted ?? '';
      end = attribute.lastIndex;
      const value = this.#unescape(raw.replace(/[\t\n]/g, ' '), (index) => end - 1 - raw.length + index);
      if (name === 'xmlns' || name.startsWith('xmlns:')) declared.set(name.slice('xmlns:'.length), value);
      else attributes.set(name, { value, location: this.#locate(match.index + space.length) });
    }
    const tagEnd = /\s*\/?>/y;
    tagEnd.lastIndex = end;
    if (!tagEnd.test(this.#text)) {
      throw new XmlFault(xmlMessages.malformed('Expected name="value", > or /> here.'), this.#locate(end));
    }
    return { attributes, declared };
  }

  #textOf(node: ParsedNode, parentStart: number): string {
    const { '#text': text, '#cdata': cdata } = node;
    if (typeof text === 'string') return this.#unescape(text, () => parentStart);
    return Array.isArray(cdata) ? cdata.map((part) => part['#text']).join('') : '';
  }

  #unescape(raw: string, offsetOf: (index: number) => number): string {
    return raw.replace(/<|&#?\w{0,20};?/g, (reference, index: number) => {
      const resolved = resolveReference(reference);
      if (resolved !== undefined) return resolved;
      throw new XmlFault(xmlMessages.badReference(reference), this.#locate(offsetOf(index)));
    });
  }
}

export function attributeOf(element: XmlElement, name: string): string | undefined {
  return element.attributes.get(name)?.value;
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

export function childNamed(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}
