// On Linux the addon is linked to native/emulation/datasets.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { BatchError, FileError } from '../../messages/errors.js';
import { isEmulated } from '../system.js';
import { prepareVolume } from './emulated-catalog.js';
import { type DataSetName, quoted } from './names.js';

const ADDON = join(import.meta.dirname, '../../../native/build/Release/datasets.node');

export interface Shape {
  readonly format: 'F' | 'V' | 'U';
  /** The longest record, without an RDW. */
  readonly longest: number;
}

export interface Description extends Shape {
  /** What a DD or a relative generation stands for. */
  readonly name: string;
  readonly kind: 'sequential' | 'member' | 'library' | 'keyed';
  readonly keyLength: number;
  readonly keyOffset: number;
}

export interface NewAttributes {
  readonly recfm: string;
  readonly lrecl: number;
  readonly blksize?: number;
  readonly spaceUnit: 'TRK' | 'CYL';
  readonly primary: number;
  readonly secondary: number;
  /** Makes it a library. */
  readonly directoryBlocks?: number;
  /** 1 gives back the space that is not used. */
  readonly release?: number;
  /** Makes it a KSDS. */
  readonly keyLength?: number;
  readonly keyOffset?: number;
  readonly unit?: string;
  readonly volume?: string;
  readonly dataClass?: string;
  readonly storageClass?: string;
  readonly managementClass?: string;
}

export type Status = 'NEW' | 'OLD' | 'SHR';

/** Records cross many at a time, each behind an RDW. */
interface Addon {
  open(name: string, mode: string): object;
  describe(handle: object): Description;
  read(handle: object, into: Buffer, longest: number): number;
  write(handle: object, records: Buffer): void;
  locate(handle: object, key: Buffer, takesHigher: boolean): 0 | 1;
  close(handle: object): void;
  remove(name: string): void;
  allocate(request: Partial<NewAttributes> & { name: string; member?: string; status: Status }): string;
  free(ddName: string, deletes: boolean): void;
}

interface CallFailure {
  readonly call?: string;
  readonly errno?: number;
  readonly isMissing?: number;
  readonly abend?: number;
  readonly feedback?: number;
  readonly allocationError?: number;
  readonly allocationInfo?: number;
}

export class MissingDataSet extends FileError {}
export class DataSetInUse extends FileError {}

const IN_USE = 0x0210;
const NOT_CATALOGED = 0x1708;
const FULL = 'it is out of space. Give it more';
const ABENDS: Readonly<Record<string, string>> = {
  '913': 'access is denied. Permit this user to it',
  B37: FULL,
  D37: FULL,
  E37: FULL,
  B14: "its library's directory is full. Give that more blocks",
};
const ALLOCATION_ERRORS: Readonly<Record<string, string>> = {
  '035C': 'its attributes are not valid together. Check recfm, lrecl, blksize and space',
  '4704': 'it exists already',
};

const hex = (code: number, digits: number) => code.toString(16).toUpperCase().padStart(digits, '0');

function causeOf({ errno, abend, feedback, allocationError, allocationInfo = 0 }: CallFailure): string {
  if (allocationError) {
    const code = hex(allocationError, 4);
    return `${ALLOCATION_ERRORS[code] ?? 'it cannot be allocated'} (error code ${code}, information code ${hex(allocationInfo, 4)})`;
  }
  if (abend) return `${ABENDS[hex(abend, 3)] ?? 'see the system log'} (abend S${hex(abend, 3)})`;
  return `see message EDC5${`${errno}`.padStart(3, '0')}I${feedback ? ` and VSAM feedback code ${feedback}` : ''}`;
}

let loaded: Addon | undefined;

function addon(): Addon {
  if (!loaded && !existsSync(ADDON)) throw new BatchError(dataSetMessages.notBuilt());
  loaded ??= createRequire(import.meta.url)(ADDON) as Addon;
  return loaded;
}

/** Makes a call about a data set, and turns the system's refusal into an error that says what it means. */
export function onDataSet<Result>(name: DataSetName, call: (addon: Addon) => Result): Result {
  try {
    return call(addon());
  } catch (error) {
    const failure = error as CallFailure;
    if (!failure.call) throw error;
    const label = quoted(name);
    if (failure.allocationError === IN_USE) throw new DataSetInUse(dataSetMessages.inUse(label));
    if (!failure.isMissing && failure.allocationError !== NOT_CATALOGED)
      throw new FileError(dataSetMessages.refused(label, failure.call, causeOf(failure)));
    throw new MissingDataSet(
      name.isDd ? dataSetMessages.noDd(label, `DD_${name.base}`) : dataSetMessages.missing(label),
    );
  }
}

/** As `onDataSet`, for a call that looks a name up. */
export function onCatalog<Result>(name: DataSetName, call: (addon: Addon) => Result): Result {
  return onDataSet(name, (calls) => {
    if (isEmulated) prepareVolume();
    return call(calls);
  });
}
