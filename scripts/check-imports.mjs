// A folder of src/ may import only from those before it in this list.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { root } from './run.mjs';

const layers = [
  'messages',
  'records',
  'job',
  'engine',
  'zos',
  'database',
  'repository',
  'messaging',
  'streams',
  'operator',
  'servant',
  'server',
  'cli',
  'web',
  'testing',
  'index.ts',
];

const source = process.argv[2] ?? join(root, 'src');
const layerOf = (file) => relative(source, file).split(sep)[0].replace(/\.js$/, '.ts');

function faultsIn(file) {
  const layer = layerOf(file);
  if (!layers.includes(layer)) return [`${layer} is not a known layer`];
  return ts
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.map(({ fileName }) => fileName)
    .filter((specifier) => specifier.startsWith('.'))
    .filter((specifier) => layers.indexOf(layerOf(join(dirname(file), specifier))) > layers.indexOf(layer))
    .map((specifier) => `${layer} may not import ${specifier}`);
}

const faults = readdirSync(source, { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .flatMap((name) => faultsIn(join(source, name)).map((fault) => `${name}: ${fault}`));

console.log(faults.length === 0 ? 'Every import points up the layers.' : faults.join('\n'));
process.exitCode = faults.length === 0 ? 0 : 1;
