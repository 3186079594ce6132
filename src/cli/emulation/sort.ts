// The emulated SORT is zbatch's own, which reads the same statements. It sorts files, so data sets go through those.

import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ArtifactContext, type Properties, withProperties } from '../../job/context.js';
import { jclMessages } from '../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../messages/errors.js';
import { plainImage, rdwImage } from '../../streams/data-sets/images.js';
import { Spool } from '../../streams/data-sets/spool.js';
import { sortFiles } from '../../streams/sort/sort-files.js';
import type { Shape } from '../../zos/data-sets/addon.js';
import { DataSet, describeDataSet } from '../../zos/data-sets/data-set.js';
import { describeNewMember } from '../../zos/data-sets/directory.js';
import { type DataSetName, quoted } from '../../zos/data-sets/names.js';
import type { JclStep } from '../../zos/emulation/jcl/convert.js';
import type { AllocatedDd, AllocatedDds } from './data-set-dds.js';

const notEmulated = (what: string) => new InvalidInputError(jclMessages.notEmulated(what));

const imageOf = (name: DataSetName, shape: Shape) =>
  (shape.format === 'F' ? plainImage : rdwImage)(quoted(name), shape);

function unload(name: DataSetName, path: string): Promise<Shape> {
  writeFileSync(path, '');
  return new DataSet(name, 'read').use((dataSet) => {
    const image = imageOf(name, dataSet.description);
    for (const records of dataSet.batches()) appendFileSync(path, image.join(records, 0));
    return dataSet.description;
  });
}

async function load({ name, appends }: AllocatedDd, path: string, shape: Shape): Promise<void> {
  const { format, longest } = describeDataSet(name) ?? describeNewMember(name.base);
  if (format !== shape.format || (format === 'F' && longest !== shape.longest))
    throw notEmulated('A sort into records of another format or length');
  const spool = new Spool(path, imageOf(name, shape));
  await new DataSet(name, appends ? 'append' : 'replace').use((dataSet) => spool.copyTo(dataSet));
}

export async function sortDds(
  { dds }: JclStep,
  allocated: AllocatedDds,
  control: string,
  log: (text: string) => void,
): Promise<void> {
  const [[input, more], [output]] = [dds.get('SORTIN') ?? [], dds.get('SORTOUT') ?? []];
  const [from, to] = [allocated.get('SORTIN'), allocated.get('SORTOUT')];
  if (!(from ?? input?.path) || !(to ?? output?.path) || more)
    throw notEmulated('A sort other than from one PATH or data set to another');
  const isText = [input, output].some((dd) => dd?.keywords.get('FILEDATA') === 'TEXT');
  if (isText && (from || to)) throw notEmulated('A sort between a text file and a data set');

  const folder = mkdtempSync(join(tmpdir(), 'zbatch-sort-'));
  try {
    const paths = { input: input?.path ?? join(folder, 'in'), output: output?.path ?? join(folder, 'out') };
    const lrecl = input?.keywords.get('LRECL') ?? '';
    const shape: Shape = from ? await unload(from.name, paths.input) : { format: 'F', longest: Number(lrecl) };
    const records: Properties =
      shape.format === 'F' ? { recfm: 'F', lrecl: from ? `${shape.longest}` : lrecl } : { recfm: 'V', bdw: 'false' };
    const properties = {
      ...paths,
      control,
      ...(isText ? { recfm: 'text' } : records),
      ...(from && { codepage: '1047' }),
    };
    const context = { properties: {}, segments: {}, dataPath: String, log: { info: log, warn: log, error: log } };
    await sortFiles(withProperties(context as unknown as ArtifactContext, properties), () => false);
    if (to) await load(to, paths.output, shape);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
