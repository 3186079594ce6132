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

/** The exports that a module's functions set. */
function changingExports({ body }) {
  const variables = body.flatMap(({ kind, declarations = [] }) => (kind === 'const' ? [] : declarations));
  const [declared, set] = [new Set(variables.map(({ id }) => id.name)), new Set()];
  walk(body, (node, isInFunction) => {
    if (isInFunction && /^(Assignment|Update)Expression$/.test(node.type)) set.add((node.left ?? node.argument).name);
  });
  return body
    .flatMap(({ type, source, specifiers }) => (type === 'ExportNamedDeclaration' && !source ? specifiers : []))
    .filter(({ local }) => declared.has(local.name) && set.has(local.name))
    .map(({ exported }) => nameIn(exported));
}

/** A script takes and gives values, where a module shares variables. */
function refuseSharedVariables(fileName, programOf) {
  const shared = changingExports(programOf(fileName));
  for (const { type, source, specifiers } of programOf(fileName).body) {
    if (type !== 'ImportDeclaration' || !source.value.startsWith('.')) continue;
    const changing = changingExports(programOf(posix.join(posix.dirname(fileName), source.value)));
    shared.push(...changing.filter((name) => specifiers.some(({ imported }) => imported?.name === name)));
  }
  if (shared.length > 0) throw new Error(`${fileName} shares ${shared}, whose later values its script would miss.`);
}

function split(code, program, fileName) {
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
  walk(program, (node) => {
    if (node.type === 'ImportExpression') replace({ start: node.start, end: node.start + 'import'.length }, '$import');
    if (node.type === 'MetaProperty' && node.meta.name === 'import') replace(node, '$meta');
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
    const programs = new Map();
    const programOf = (name) => programs.get(name) ?? programs.set(name, parseAst(bundle[name].code)).get(name);
    for (const chunk of Object.values(bundle)) {
      if (chunk.type !== 'chunk' || chunk.isEntry || chunk.code.length < SMALLEST_BYTES) continue;
      if (isInCircle(chunk, bundle)) continue;
      refuseSharedVariables(chunk.fileName, programOf);
      const { head, given, exported, body } = split(chunk.code, programOf(chunk.fileName), chunk.fileName);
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
