// Configuration elements as written, and Liberty's rules for merging them.
import type { SourceLocation } from '../../job/model.js';
import type { XmlElement } from '../../job/xml/parse-xml.js';
import { ruleFor } from './vocabulary.js';

/** An attribute, or a child element that holds only text, which is how Liberty repeats an attribute. */
export interface Setting {
  readonly name: string;
  readonly text: string;
  readonly location: SourceLocation;
  readonly isElement: boolean;
}

export interface ConfigNode {
  readonly name: string;
  readonly location: SourceLocation;
  /** In the order read, so the last wins. */
  readonly settings: readonly Setting[];
  readonly children: readonly ConfigNode[];
}

export type OnConflict = 'merge' | 'replace' | 'ignore';

const isText = ({ attributes, children, text }: XmlElement) =>
  attributes.size === 0 && children.length === 0 && text.trim() !== '';

export function nodeOf({ name, location, attributes, children }: XmlElement): ConfigNode {
  const settings = [
    ...Array.from(attributes, ([name, { value, location }]) => ({ name, text: value, location, isElement: false })),
    ...children
      .filter(isText)
      .map(({ name, text, location }) => ({ name, text: text.trim(), location, isElement: true })),
  ];
  const nested = children.filter((child) => !isText(child)).map(nodeOf);
  return { name, location, settings, children: new NodeList(nested).nodes };
}

/** Liberty takes an attribute's name in any letter case. */
export const settingsNamed = ({ settings }: ConfigNode, name: string): Setting[] =>
  settings.filter((setting) => setting.name.toLowerCase() === name.toLowerCase());

/** What two elements share if they are parts of one. Undefined for an element that stands alone. */
function identityOf(node: ConfigNode): string | undefined {
  const { isSingle, key = 'id', defaultId } = ruleFor(node.name) ?? {};
  if (isSingle) return node.name;
  const id = settingsNamed(node, key).at(-1)?.text ?? defaultId;
  return id === undefined ? undefined : `${node.name} ${id}`;
}

/** Sibling elements, each merged with its other parts. */
export class NodeList {
  readonly #nodes = new Map<string | ConfigNode, ConfigNode>();

  constructor(nodes: readonly ConfigNode[] = []) {
    this.add(nodes);
  }

  get nodes(): ConfigNode[] {
    return [...this.#nodes.values()];
  }

  add(nodes: readonly ConfigNode[], onConflict: OnConflict = 'merge'): void {
    for (const node of nodes) {
      const identity = identityOf(node) ?? node;
      const earlier = this.#nodes.get(identity);
      if (!earlier || onConflict === 'replace') this.#nodes.set(identity, node);
      else if (onConflict === 'merge') {
        const children = new NodeList([...earlier.children, ...node.children]).nodes;
        this.#nodes.set(identity, { ...earlier, settings: [...earlier.settings, ...node.settings], children });
      }
    }
  }
}
