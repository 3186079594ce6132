// Module hooks that load TypeScript with no build step. They run on Node's hook thread.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import { stripTypes } from './strip-types.js';

const isTypeScript = (url: string) => /^file:.*\.m?ts$/.test(url);

/** What TypeScript would try for a relative import. */
function alternativesTo(specifier: string): string[] {
  if (/\.m?js$/.test(specifier)) return [specifier.replace(/js$/, 'ts')];
  return ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => specifier + ending);
}

const find: ResolveHook = async (specifier, context, next) => {
  // Always the running zbatch, so that an application's Decimal and error classes are the engine's own.
  if (/^zbatch(\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
  try {
    return await next(specifier, context);
  } catch (error) {
    for (const alternative of specifier.startsWith('.') ? alternativesTo(specifier) : []) {
      try {
        return await next(alternative, context);
      } catch {
        // The first error names what was really asked for.
      }
    }
    throw error;
  }
};

/** Files that were loaded before the hooks, and the URLs that they got. */
let standIns: ReadonlyMap<string, string> = new Map();

export const initialize: InitializeHook<typeof standIns> = (given) => {
  standIns = given;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const found = await find(specifier, context, next);
  const url = standIns.get(found.url);
  return url === undefined ? found : { url, shortCircuit: true };
};

export const load: LoadHook = async (url, context, next) => {
  if (url.endsWith('.json') && !context.importAttributes.type) {
    return next(url, { ...context, importAttributes: { type: 'json' } });
  }
  if (!isTypeScript(url)) return next(url, context);
  return { format: 'module', source: await stripTypes(fileURLToPath(url)), shortCircuit: true };
};
