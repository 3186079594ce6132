import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { InvalidInputError } from '../../messages/errors.js';
import { codePage } from '../../records/code-pages.js';
import { compiler } from './compiler.js';

/** What the SQL precompilers of Db2, Oracle, Open COBOL ESQL, esqlOC and GixSQL make a module call. */
const SQL_ENTRY_POINTS = ['DSNHLI', 'DSNRLI', 'sqlgstrt', 'SQLBEX', 'OCESQL', 'OCSQL', 'GIXSQL'];

interface OwnSqlRules {
  /** The source is known to have EXEC SQL. */
  readonly ownSql?: boolean | undefined;
  readonly secondUnitOfWork?: boolean | undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findModule(program: string, library: readonly string[]): string {
  const names = program.includes('/') ? [] : compiler.fileNames(program);
  const found = library.flatMap((folder) => names.map((name) => join(folder, name))).find(isFile);
  if (found) return found;
  if (compiler.searchesByName && names[0]) return names[0];
  throw new InvalidInputError(cobolMessages.noModule(program, library));
}

/** For a module whose source is not at hand, or is not the one that was compiled. */
function hasPrecompiledSql(path: string): boolean {
  if (!isFile(path)) return false;
  const bytes = readFileSync(path);
  return SQL_ENTRY_POINTS.some((name) => bytes.includes(name) || bytes.includes(codePage('1047').encode(name)));
}

/** Finds the program's module, and refuses one with SQL of its own that nobody has declared. */
export function admitModule(program: string, library: readonly string[], rules: OwnSqlRules): string {
  const path = findModule(program, library);
  if (!rules.secondUnitOfWork && (rules.ownSql || hasPrecompiledSql(path)))
    throw new InvalidInputError(cobolMessages.ownSql(program));
  return path;
}
