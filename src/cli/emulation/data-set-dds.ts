import { Settings } from '../../job/settings.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { jclMessages } from '../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../messages/errors.js';
import { newDataSet } from '../../streams/data-sets/allocation-settings.js';
import { Allocation, describeDataSet, removeDataSet } from '../../zos/data-sets/data-set.js';
import { resolveGeneration } from '../../zos/data-sets/generations.js';
import { bareName, type DataSetName, parseName, quoted } from '../../zos/data-sets/names.js';
import type { JclStep } from '../../zos/emulation/jcl/convert.js';

/** Load libraries have no meaning on Linux. */
const IGNORED = ['STEPLIB', 'JOBLIB'];
const ROOM_BYTES = 16 * 2 ** 20;

const generationsOfJob = new WeakMap<object, Map<string, string>>();

function resolveIn(job: object, name: DataSetName): Promise<DataSetName> {
  const held = generationsOfJob.get(job) ?? new Map<string, string>();
  generationsOfJob.set(job, held);
  async function remember(key: string, value: string): Promise<string> {
    held.set(key, value);
    return value;
  }
  return resolveGeneration(name, { recall: async (key) => held.get(key), remember });
}

export interface AllocatedDd {
  readonly name: DataSetName;
  readonly appends: boolean;
  readonly isDeletedAfter: boolean;
}

export type AllocatedDds = ReadonlyMap<string, AllocatedDd>;

/** Through these the emulated `fopen` finds each DD. */
export const variablesOf = (allocated: AllocatedDds): Record<string, string> =>
  Object.fromEntries(
    Array.from(allocated, ([ddName, { name, appends }]) => [
      `DD_${ddName}`,
      `DSN=${bareName(quoted(name))},DISP=${appends ? 'MOD' : 'OLD'}`,
    ]),
  );

export function disposeOfDds(allocated: AllocatedDds): void {
  for (const {
    name: { base },
    isDeletedAfter,
  } of allocated.values())
    if (isDeletedAfter && describeDataSet({ base })) removeDataSet({ base });
}

/** A sort gives its output the records of its input. */
function defaultsOf(ddName: string, allocated: AllocatedDds) {
  const input = ddName === 'SORTOUT' ? allocated.get('SORTIN') : undefined;
  const like = input && describeDataSet(input.name);
  return { recfm: like?.format === 'V' ? 'VB' : 'FB', longest: like?.longest ?? 80 };
}

/** Creates the step's new data sets. */
export async function allocateDds({ dds }: JclStep, job: object): Promise<AllocatedDds> {
  const allocated = new Map<string, AllocatedDd>();
  for (const [ddName, [dd, another]] of dds) {
    const isTemporaryOrReference = /^[&*]/.test(dd?.dataSet ?? '');
    if (!dd?.dataSet || isTemporaryOrReference || IGNORED.includes(ddName)) continue;
    if (another) throw new InvalidInputError(jclMessages.notEmulated(`The concatenation ${ddName}`));
    const name = await resolveIn(job, parseName(dd.dataSet));
    const status = /^\(?(OLD|SHR|MOD)/.exec(dd.keywords.get('DISP') ?? '')?.[1] ?? 'NEW';
    if (status === 'NEW' || status === 'MOD') {
      const exists = describeDataSet({ base: name.base }) !== undefined;
      if (exists && status === 'NEW') throw new InvalidInputError(dataSetMessages.taken(quoted(name)));
      const operands = ['recfm', 'lrecl', 'blksize', 'space'].map((key) => [key, dd.keywords.get(key.toUpperCase())]);
      const ifNew = newDataSet(
        new Settings(`DD ${ddName}`, Object.fromEntries(operands)),
        defaultsOf(ddName, allocated),
      );
      if (!exists) new Allocation(name, 'NEW', ifNew.attributesFor(ROOM_BYTES, name.member !== undefined)).free();
    }
    const isDeletedAfter = /^\(\w*,DELETE\b/.test(dd.keywords.get('DISP') ?? '');
    allocated.set(ddName, { name, appends: status === 'MOD', isDeletedAfter });
  }
  return allocated;
}
