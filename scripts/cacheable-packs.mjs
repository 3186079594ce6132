// Node.js 20 keeps no compiled code for a module, only for a script. So each large pack becomes a script that is one
// function, and a small module in its place that passes the imports in and the exports out.
import { posix } from 'node:path';
import { parseAst } from 'rolldown/parseAst';

/** Below this, two more files cost what the cache saves. */
const SMALLEST_BYTES = 24_000;
const LOADER = 'pack-loader.js';

const nameIn = (node) => node.name ?? node.value;

function walk(node, visit, isInFunction = false) {
  if (node.type) visit(node, isInFunction);
  const isChildInFunction = isInFunction || node.type?.includes('Function');
  for (const child of Object.values(node))
    if (child && typeof child === 'object') walk(child, visit, isChildInFunction);
}

function split(code, fileName) {
  const program = parseAst(code);
  const parts = { head: [], given: [], exported: new Map() };
  const edits = [];
  const replace = ({ start, end }, text) => edits.push({ start, end, text });

  for (const node of program.body.filter(({ type }) => /^(Import|Export)/.test(type))) {
    if (node.type === 'ExportDefaultDeclaration') {
      replace({ start: node.start, end: node.declaration.start }, 'const $default = ');
      parts.exported.set('default', '$default');
      continue;
    }
    replace(node, '');
    if (node.source) parts.head.push(code.slice(node.start, node.end));
    if (node.type === 'ImportDeclaration') parts.given.push(...node.specifiers.map(({ local }) => local.name));
    else if (node.declaration) throw new Error(`${fileName} exports a declaration, which its script cannot.`);
    else if (!node.source)
      for (const { local, exported } of node.specifiers) parts.exported.set(nameIn(exported), local.name);
  }
  const locals = new Set(parts.exported.values());
  const variables = program.body.flatMap(({ declarations = [] }) => declarations.filter(({ init }) => !init));
  const unset = new Set(variables.map(({ id }) => id.name).filter((name) => locals.has(name)));
  walk(program, (node, isInFunction) => {
    if (node.type === 'ImportExpression') replace({ start: node.start, end: node.start + 'import'.length }, '$import');
    if (node.type === 'MetaProperty' && node.meta.name === 'import') replace(node, '$meta');
    if (isInFunction && node.type === 'AssignmentExpression' && unset.has(node.left.name))
      throw new Error(`${fileName} sets its export ${node.left.name} after it has loaded, which importers would miss.`);
  });
  let [body, at] = ['', 0];
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    body += code.slice(at, start) + text;
    at = end;
  }
  return { ...parts, body: body + code.slice(at) };
}

/** In a circle, a pack would be handed imports that are not set yet. */
function isInCircle({ fileName, imports }, bundle) {
  const reached = new Set(imports);
  for (const name of reached) for (const next of bundle[name]?.imports ?? []) reached.add(next);
  return reached.has(fileName);
}

export const cacheablePacks = {
  name: 'cacheable-packs',
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== 'chunk' || chunk.isEntry || chunk.code.length < SMALLEST_BYTES) continue;
      if (isInCircle(chunk, bundle)) continue;
      const { head, given, exported, body } = split(chunk.code, chunk.fileName);
      const script = chunk.fileName.replace(/\.js$/, '.script.js');
      const parameters = ['$import', '$meta', ...given].join(', ');
      const names = [...exported.keys()];
      const source = `(function (${parameters}) { 'use strict';${body}\nreturn [${[...exported.values()]}];\n})`;
      this.emitFile({ type: 'asset', fileName: script, source });
      chunk.code = [
        `import { runPack as $runPack } from '../${LOADER}';`,
        ...head,
        `const $exports = $runPack('${posix.basename(script)}', [(...args) => import(args[0], args[1]), import.meta, ${given}]);`,
        `const ${names.map((_, index) => `$${index} = $exports[${index}]`).join(', ')};`,
        `export { ${names.map((name, index) => `$${index} as ${name}`).join(', ')} };`,
      ].join('\n');
    }
  },
};
