import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sortBatchlet } from '../../../src/index.js';
import { substitutedContext } from '../../support/context.js';
import { tempFolder } from '../../support/folders.js';

/** A sort of the file `in` to `out`, in a folder of its own. */
export function prepareSort(input: string | Buffer, properties, { files = {}, parameters = {} } = {}) {
  const folder = tempFolder({ in: input, ...files });
  const inFolder = (path: string) => (path.startsWith('/') ? path : join(folder, path));
  const all = { input: 'in', output: 'out', ...(properties.lrecl ? {} : { recfm: 'text' }), ...properties };
  const context = substitutedContext(all, parameters, { dataPath: inFolder, resourcePath: inFolder });
  const run = async () => {
    await sortBatchlet(context).process();
    return readFileSync(inFolder(all.output));
  };
  return { folder, context, run };
}

export const sort = (...args) => prepareSort(...args).run();

/** Sorts lines given as one string with `|` between them. */
export async function sortLines(lines: string, properties, options?) {
  const output = await sort(`${lines.replaceAll('|', '\n')}\n`, properties, options);
  return output.toString().replace(/\n$/, '').replaceAll('\n', '|');
}
