// Node's module hooks need a thread, which costs a short job much of its time and memory. A module that
// imports only zbatch and Node's own modules needs no hooks, so they start with the first file that does.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import { stripTypes } from './strip-types.js';

type Namespace = { readonly default?: unknown };

/** Blanks, a comment, or an import of zbatch or of one of Node's modules. */
const HEAD_PART = /\s+|;|\/\/.*|\/\*[\s\S]*?\*\/|(import\s[\w\s$,*{}]*\bfrom\s*)(['"])(zbatch|node:[\w/]+)\2/gy;
const MAY_IMPORT = /\bimport\b|\bfrom\s*['"/]|\b(?:eval|Function|createRequire)\b/;
const NAMES_A_NEIGHBOUR = /^import (?!type\b)[^'"]*['"]\./m;

/** The URL under which each file was loaded without hooks. The hooks lead to the same, so no module runs twice. */
const standIns = new Map<string, string>();
let hasHooks = false;

/** A `data:` URL with the file's code, unless that could tell the difference. */
async function standInFor(file: string, url: string): Promise<string | undefined> {
  const isDebugged = process.execArgv.some((option) => option.startsWith('--inspect'));
  if (isDebugged || !/\.(m?ts|mjs)$/.test(file) || NAMES_A_NEIGHBOUR.test(readFileSync(file, 'utf8'))) return undefined;
  const code = file.endsWith('.mjs') ? readFileSync(file, 'utf8') : await stripTypes(file);
  const zbatch = JSON.stringify(pathToFileURL(createRequire(import.meta.url).resolve('zbatch')).href);
  let headLength = 0;
  const linked = code.replace(HEAD_PART, (part, clause, _quote, specifier) => {
    headLength += part.length;
    return specifier === 'zbatch' ? clause + zbatch : part;
  });
  if (MAY_IMPORT.test(code.slice(headLength))) return undefined;
  // Stack traces show the sourceURL, in which V8 allows no quote.
  const named = `${linked}\n//# sourceURL=${url.replaceAll("'", '%27')}`;
  return `data:text/javascript;base64,${Buffer.from(named).toString('base64')}`;
}

async function importWithoutHooks(file: string): Promise<Namespace | undefined> {
  try {
    const real = realpathSync(file);
    const url = pathToFileURL(real).href;
    const standIn = standIns.get(url) ?? (await standInFor(real, url));
    if (standIn === undefined) return undefined;
    const namespace = await import(standIn);
    standIns.set(url, standIn);
    return namespace;
  } catch (error) {
    // Loaded in the usual way, a file that does not compile or link is named in the error as its author knows it.
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Imports one of an application's files, in TypeScript or JavaScript. */
export async function importModule(file: string): Promise<Namespace> {
  const namespace = hasHooks ? undefined : await importWithoutHooks(file);
  if (namespace) return namespace;
  if (!hasHooks) register('./typescript-hooks.js', import.meta.url, { data: standIns });
  hasHooks = true;
  return import(pathToFileURL(file).href);
}
