import type { Settings } from '../../job/settings.js';
import { MAX_BLOCK } from '../../records/framing/framer.js';
import type { NewAttributes, Shape } from '../../zos/data-sets/addon.js';
import type { DataSetName } from '../../zos/data-sets/names.js';
import { RECORD_FORMATS } from './reference.js';

const PLACES = ['unit', 'volume', 'dataClass', 'storageClass', 'managementClass'] as const;
export const ALLOCATION_PROPERTIES = ['disposition', 'space', 'append', 'atomic', ...PLACES];

/** Undefined replaces the data set, or creates it. */
export type Disposition = 'NEW' | 'OLD' | 'SHR' | 'MOD' | undefined;

type Space = Pick<NewAttributes, 'spaceUnit' | 'primary' | 'secondary' | 'directoryBlocks' | 'release'>;

/** What a 3390 track holds with the worst blocking that the system would choose. */
const BYTES_PER_TRACK = 28_000;
const DIRECTORY_BLOCKS = 20;

export function dispositionOf(settings: Settings, { isDd, member, generation = 0 }: DataSetName): Disposition {
  const given = settings.choice('disposition', ['NEW', 'OLD', 'SHR', 'MOD']);
  const appends = settings.boolean('append');
  if (isDd && given) throw settings.invalid('disposition', 'left out, since the DD statement has one');
  if (appends && given && given !== 'MOD') throw settings.invalid('disposition', 'MOD beside append');
  if (member && (appends || given === 'MOD'))
    throw settings.invalid(given ? 'disposition' : 'append', 'left out, since nothing can be appended to a member');
  return given ?? (appends ? 'MOD' : generation > 0 ? 'NEW' : undefined);
}

/** As JCL has it: `(CYL,(10,5,20),RLSE)`, with or without the outer parentheses. */
function spaceOf(settings: Settings): Space | undefined {
  const text = settings.optional('space')?.replace(/\s/g, '').toUpperCase();
  if (text === undefined) return undefined;
  const form = /^(TRK|CYL),(?:(\d{1,6})|\((\d{1,6})(?:,(\d{0,6}))?(?:,(\d{1,5}))?\))(,RLSE)?$/;
  const [, unit, alone, primary = alone, secondary, blocks, release] =
    form.exec(text.replace(/^\((.*)\)$/, '$1')) ?? [];
  if (!Number(primary)) throw settings.invalid('space', 'like (CYL,(10,5),RLSE) or (TRK,(15,15,20))');
  return {
    spaceUnit: unit === 'CYL' ? 'CYL' : 'TRK',
    primary: Number(primary),
    secondary: Number(secondary ?? 0),
    directoryBlocks: Number(blocks ?? 0),
    release: release ? 1 : 0,
  };
}

function spaceFor(bytes: number, isLibrary: boolean): Space {
  const tracks = Math.ceil(bytes / BYTES_PER_TRACK) + (isLibrary ? 15 : 1);
  // A library keeps its space for more members.
  return { spaceUnit: 'TRK', primary: tracks, secondary: Math.max(15, Math.ceil(tracks / 4)), release: +!isLibrary };
}

export interface NewDataSet {
  readonly shape: Shape;
  attributesFor(bytes: number, isLibrary: boolean): NewAttributes;
}

/** Checks now what the system would refuse only in the step's last phase. */
export function newDataSet(settings: Settings, defaults: { recfm: string; longest: number }): NewDataSet {
  const recfm = settings.choice('recfm', RECORD_FORMATS) ?? defaults.recfm;
  const format = recfm.startsWith('F') ? 'F' : 'V';
  const rdw = format === 'V' ? 4 : 0;
  const lrecl = settings.integer('lrecl', rdw + 1) ?? defaults.longest + rdw;
  if (lrecl > MAX_BLOCK - rdw) throw settings.invalid('lrecl', `at most ${MAX_BLOCK - rdw}`);
  const blksize = settings.integer('blksize') ?? 0;
  const fitsFixed = recfm.includes('B') ? blksize % lrecl === 0 : blksize === lrecl;
  const fits = format === 'F' ? fitsFixed : blksize >= lrecl + 4 || recfm.includes('S');
  if (blksize > MAX_BLOCK || (blksize > 0 && !fits))
    throw settings.invalid('blksize', `at most ${MAX_BLOCK}, and fit recfm ${recfm} with lrecl ${lrecl}`);
  const places = PLACES.map((name) => {
    const value = settings.optional(name)?.toUpperCase();
    const longest = name === 'volume' ? 6 : 8;
    if (value && (value.length > longest || !/^[A-Z0-9@#$-]+$/.test(value)))
      throw settings.invalid(name, `at most ${longest} letters or digits`);
    return [name, value];
  });
  const given = spaceOf(settings);
  return {
    shape: { format, longest: lrecl - rdw },
    attributesFor(bytes, isLibrary) {
      const space = given ?? spaceFor(bytes, isLibrary);
      const directoryBlocks = isLibrary ? space.directoryBlocks || DIRECTORY_BLOCKS : 0;
      return { ...Object.fromEntries(places), recfm, lrecl, blksize, ...space, directoryBlocks };
    },
  };
}
