// What differs between GnuCOBOL's modules and Enterprise COBOL's.
import { endianness } from 'node:os';
import { delimiter } from 'node:path';
import { codePage } from '../../records/code-pages.js';
import type { Platform } from '../../records/fields/field-codec.js';

export interface Compiler {
  /** The variable in which its runtime looks for a called program. */
  readonly pathVariable: string;
  /** The value of that variable. */
  searchPath(folders: readonly string[]): string;
  fileNames(program: string): string[];
  /** A program in no folder may still be found by its name, on STEPLIB. */
  readonly searchesByName: boolean;
  symbolOf(program: string): string;
  /** How data is stored, in the given code page or the compiler's own. */
  platform(codepage?: string): Platform;
  /** The variables that bind DD names to files. */
  ddVariables(files: Readonly<Record<string, string>>): Record<string, string>;
}

/** No such folder exists, so an OPEN with no DD fails, and names it. */
const UNBOUND = '/no-dd-property-for';

export const gnuCobol: Compiler = {
  pathVariable: 'COB_LIBRARY_PATH',
  // It searches the current folder first, unless the path gives it a place.
  searchPath: (folders) => [...folders, '.'].join(delimiter),
  fileNames: (program) => [program, program.toLowerCase(), program.toUpperCase()].map((name) => `${name}.so`),
  searchesByName: false,
  symbolOf: (program) =>
    Buffer.from(program)
      .toString('latin1')
      .replace(/\W/g, (char) => (char === '-' ? '__' : `_${char.charCodeAt(0).toString(16).toUpperCase()}`))
      .replace(/^\d/, '_$&'),
  platform: (codepage = 'ascii') => ({
    page: codePage(codepage),
    float: 'ieee',
    littleEndian: endianness() === 'LE',
    nativeOverpunch: true,
  }),
  ddVariables: (files) => ({
    COB_FILE_PATH: UNBOUND,
    ...Object.fromEntries(Object.entries(files).map(([name, path]) => [`DD_${name}`, path])),
  }),
};

export const enterpriseCobol: Compiler = {
  pathVariable: 'LIBPATH',
  searchPath: (folders) => folders.join(delimiter),
  fileNames: (program) => ['', '.dll', '.so'].map((extension) => program.toUpperCase() + extension),
  searchesByName: true,
  symbolOf: (program) => program.toUpperCase(),
  platform: (codepage = '1140') => ({
    page: codePage(codepage),
    float: 'hex',
    littleEndian: false,
    nativeOverpunch: false,
  }),
  ddVariables: (files) => Object.fromEntries(Object.entries(files).map(([name, path]) => [name, `PATH(${path})`])),
};

export const compiler: Compiler = (process.platform as string) === 'os390' ? enterpriseCobol : gnuCobol;
