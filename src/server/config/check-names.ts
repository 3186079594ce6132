// Liberty ignores a name that it does not know, so a typing slip quietly changes what a server does. Here it is a fault.
import { distance } from 'fastest-levenshtein';
import { configMessages } from '../../messages/catalogue/config.js';
import { didYouMean } from '../../messages/near-name.js';
import { ConfigElement, type Reading } from './config-element.js';
import type { ConfigNode } from './config-node.js';
import type { Findings } from './findings.js';
import { ruleFor, TOP_LEVEL_NAMES } from './vocabulary.js';

/** Liberty allows these on any element. */
const COMMON_ATTRIBUTES = ['id', 'description', 'onError'];
/** Ids that Liberty defines by itself. */
const BUILT_IN_ID = /^(default|global$|system\.|com\.ibm\.)/i;

function isNearMiss(name: string, known: readonly string[]): boolean {
  const allowed = name.length < 5 || name.length > 40 ? 0 : name.length < 8 ? 1 : 2;
  return known.some((other) => distance(name.toLowerCase(), other.toLowerCase()) <= allowed);
}

export function checkSpelling(node: ConfigNode, findings: Findings): void {
  const rule = ruleFor(node.name);
  if (!rule) return;
  const { attributes, children = [], isClosed } = rule;
  const allowed = [...attributes, ...COMMON_ATTRIBUTES].map((name) => name.toLowerCase());
  for (const { name, location } of node.settings) {
    if (allowed.includes(name.toLowerCase()) || name.includes(':') || !(isClosed || isNearMiss(name, attributes)))
      continue;
    findings.report(configMessages.unknownAttribute(name, node.name, didYouMean(name, attributes)), location);
  }
  for (const child of node.children) {
    const { name, location } = child;
    const isEmptySetting = attributes.includes(name) && child.settings.length === 0;
    if (children.includes(name)) checkSpelling(child, findings);
    else if (!isEmptySetting && (isClosed || isNearMiss(name, children)))
      findings.report(configMessages.unknownElement(name, node.name, didYouMean(name, children)), location);
  }
}

const withDescendants = (node: ConfigNode): ConfigNode[] => [node, ...node.children.flatMap(withDescendants)];

/** Also those that only Java would follow. */
function checkReferences(reading: Reading): void {
  const elements = reading.nodes.flatMap(withDescendants).map((node) => new ConfigElement(node, reading));
  const ids = new Set(elements.flatMap((element) => (element.canFill('id') && element.id) || []));
  for (const element of elements) {
    for (const { name } of element.node.settings.filter(({ name }) => name.endsWith('Ref') && element.canFill(name))) {
      const missing = element.list(name).find((id) => !ids.has(id) && !BUILT_IN_ID.test(id));
      if (missing)
        element.report(configMessages.danglingReference(name, missing, 'element', didYouMean(missing, ids)), name);
    }
  }
}

export function checkNames(reading: Reading, refused: readonly string[]): void {
  const { nodes, findings } = reading;
  const unused = new Set<string>();
  for (const node of nodes.filter(({ name }) => !refused.includes(name))) {
    const { name, location } = node;
    if (TOP_LEVEL_NAMES.includes(name)) checkSpelling(node, findings);
    else if (/^z?batch/i.test(name) || isNearMiss(name, TOP_LEVEL_NAMES))
      findings.report(configMessages.unknownElement(name, 'server', didYouMean(name, TOP_LEVEL_NAMES)), location);
    else unused.add(name);
  }
  checkReferences(reading);
  if (unused.size > 0) findings.report(configMessages.noEffect([...unused].sort().join(', ')));
}
