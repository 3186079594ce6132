export { parseSelector, type Selector } from './parser.js';
export { isSelectableName, namesIn } from './tokens.js';
export { DEFAULT_PRIORITY } from './values.js';
export { matchesTopic } from './wildcards.js';
