// A folder of src/ may import only from those before it in this list.
// web/ runs in a browser, so it may import only types from the others, and none may import it.
// The rest may import only the packages that an install brings: a checkout, and so a test, also has the others.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { root } from './run.mjs';

const layers = [
  'pack-loader.ts',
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

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const installed = { ...manifest.dependencies, ...manifest.optionalDependencies, ...manifest.peerDependencies };
const isInstalled = (specifier) =>
  isBuiltin(specifier) || Object.hasOwn(installed, /^(@[^/]+\/)?[^/]+/.exec(specifier)[0]);

function faultsIn(file) {
  const layer = layerOf(file);
  if (!layers.includes(layer)) return [`${layer} is not a known layer`];
  const text = readFileSync(file, 'utf8');
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName: specifier, pos }) => {
    if (!specifier.startsWith('.'))
      return layer === 'web' || isInstalled(specifier) ? [] : `${specifier} is not among the dependencies`;
    const other = layerOf(join(dirname(file), specifier));
    if (other === layer) return [];
    if (other === 'web' || layers.indexOf(other) > layers.indexOf(layer)) return `${layer} may not import ${specifier}`;
    const isOfTypes = /\b(import|export) type [^;]* from $/.test(text.slice(0, pos));
    return layer === 'web' && !isOfTypes ? `web may import only types from ${specifier}` : [];
  });
}

const faults = readdirSync(source, { recursive: true })
  .filter((name) => /\.tsx?$/.test(name))
  .flatMap((name) => faultsIn(join(source, name)).map((fault) => `${name}: ${fault}`));

console.log(faults.length === 0 ? 'Every import points up the layers.' : faults.join('\n'));
process.exitCode = faults.length === 0 ? 0 : 1;
