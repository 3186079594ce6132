// Module hooks that load TypeScript with no build step. They run on Node's hook thread.
import { readFile } from 'node:fs/promises';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const isTypeScript = (url: string) => /^file:.*\.m?ts$/.test(url);

/** What TypeScript would try for a relative import. */
function alternativesTo(specifier: string): string[] {
  if (/\.m?js$/.test(specifier)) return [specifier.replace(/js$/, 'ts')];
  return ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => specifier + ending);
}

export const resolve: ResolveHook = async (specifier, context, next) => {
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

export const load: LoadHook = async (url, context, next) => {
  if (url.endsWith('.json') && !context.importAttributes.type) {
    return next(url, { ...context, importAttributes: { type: 'json' } });
  }
  if (!isTypeScript(url)) return next(url, context);
  const { transform } = await import('sucrase');
  const filePath = fileURLToPath(url);
  // Sucrase keeps every line where it was, so stack traces and breakpoints are right with no source map.
  const { code } = transform(await readFile(filePath, 'utf8'), {
    transforms: ['typescript'],
    disableESTransforms: true,
    filePath,
  });
  return { format: 'module', source: code, shortCircuit: true };
};
