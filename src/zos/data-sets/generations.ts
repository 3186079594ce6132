import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { DataSetSite } from '../../job/data-sets.js';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { FileError } from '../../messages/errors.js';
import { onCatalog } from './addon.js';
import { type DataSetName, quoted } from './names.js';

const PROBE = join(import.meta.dirname, '../../../dist/zos/data-sets/generation-probe.js');
const LAST_GENERATION = 9999;

type Memory = Pick<DataSetSite, 'recall' | 'remember'>;

/** A group as an instance first saw it. */
interface Group {
  /** Empty if it had no generation. */
  readonly newest: string;
  readonly nextNumber: number;
}

async function probe(name: DataSetName, ...question: string[]): Promise<string> {
  // Refuses here if the addon is not built, and settles where the emulated volume is.
  onCatalog(name, () => {});
  const env = { ...process.env, _BPX_SHAREAS: 'NO' };
  const { stdout } = await promisify(execFile)(process.execPath, [PROBE, name.base, ...question], { env }).catch(
    (cause) => {
      const complaint = `${cause.stderr || cause.message}`.trim().replace(/\.$/, '');
      throw new FileError(dataSetMessages.refused(quoted(name), 'The search of the catalogue', complaint));
    },
  );
  return stdout.trim();
}

const numberOf = (absolute: string) => Number(absolute.slice(-7, -3));

/** The absolute name of a relative generation. All of a group's are counted from the (0) that `memory` first saw. */
export async function resolveGeneration(name: DataSetName, memory: Memory): Promise<DataSetName> {
  const { base, generation } = name;
  if (generation === undefined) return name;
  const found = (absolute: string) => {
    if (absolute === '') throw new FileError(dataSetMessages.noGeneration(quoted(name)));
    return absolute;
  };
  const held = async (key: string, find: () => Promise<string>) =>
    (await memory.recall(key)) ?? memory.remember(key, await find());

  // A failure is not held, so that a restart finds a group or a generation that has been supplied since.
  const group = await held(`group ${base}`, async () => {
    const newest = await probe(name, '0');
    const nextNumber = newest ? numberOf(newest) + 1 : numberOf(found(generation > 0 ? await probe(name, '1') : ''));
    return JSON.stringify({ newest, nextNumber } satisfies Group);
  });
  const { newest, nextNumber }: Group = JSON.parse(group);
  if (generation > 0) {
    const number = ((nextNumber + generation - 2) % LAST_GENERATION) + 1;
    return { base: `${base}.G${`${number}`.padStart(4, '0')}V00` };
  }
  found(newest);
  if (generation === 0) return { base: newest };
  return { base: await held(quoted(name), async () => found(await probe(name, `${generation}`, newest))) };
}

/** Notes that the instance has made the data set, so that its later steps may add to it or replace it. */
export const claimGeneration = (memory: Memory, { base }: DataSetName): Promise<string> =>
  memory.remember(`own ${base}`, 'yes');

export const ownsGeneration = async (memory: Memory, { base }: DataSetName): Promise<boolean> =>
  (await memory.recall(`own ${base}`)) !== undefined;
