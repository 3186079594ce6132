import { readFileSync } from 'node:fs';

/** Sucrase keeps every line where it was, so stack traces and breakpoints are right with no source map. */
export async function stripTypes(filePath: string): Promise<string> {
  const { transform } = await import('sucrase');
  const options = { disableESTransforms: true, filePath };
  return transform(readFileSync(filePath, 'utf8'), { transforms: ['typescript'], ...options }).code;
}
