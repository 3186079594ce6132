// Type-checks the TypeScript and JavaScript blocks against the built package, as one program.
import { join } from 'node:path';
import ts from 'typescript';
import { parseCopybook } from '../../src/records/copybook/copybook.js';
import { typescriptTypes } from '../../src/records/describe/typescript-types.js';
import { readProgram } from '../../src/records/program/read-program.js';
import { writeStub } from '../../src/records/program/write-stub.js';
import { planFor } from '../../src/records/record-format.js';
import { projectRoot, tempFolder, writeFiles } from '../support/folders.js';
import { type Block, blocksOf, filesIn, linkPackages } from './blocks.js';

/** The names that the examples leave to the reader's own code. */
const READERS_OWN = `
import type * as z from 'zbatch';
declare global {
  type Account = { kind: string; balance: z.Decimal };
  type Payment = { id: string; amount: z.Decimal; reason?: string };
  type Deal = { currency: string };
  type Rate = { RATE: z.Decimal };
  type Row = { balance: z.Decimal };
  function toAccount(row: Row): Account;
  const context: z.ArtifactContext;
  const request: Buffer;
  const samples: string[];
  const myReader: (context: z.ArtifactContext) => z.ItemReader<string>;
  const myWriter: (context: z.ArtifactContext) => z.ItemWriter<string>;
  const extract: () => z.Batchlet, sendReport: () => z.Batchlet, callOperator: () => z.Batchlet;
  const checkTotals: () => z.Decider;
  const postLedger: z.StepBuilder, checkLedger: z.StepBuilder, postCards: z.StepBuilder;
}`;

const FEES = `IDENTIFICATION DIVISION. PROGRAM-ID. FEES.
DATA DIVISION. LINKAGE SECTION.
01 REQUEST. 05 AMOUNT PIC S9(9)V99 COMP-3.
01 FEE PIC S9(5)V99 COMP-3.
PROCEDURE DIVISION USING REQUEST FEE.`;

const typesOf = (copybook: string) => typescriptTypes(planFor({ copybook: parseCopybook(copybook) }), 'a.cpy', false);

/** The modules that the examples import, each in the folder of its page. */
const importedModules = () => ({
  'docs/getting-started.md/account.ts': typesOf(filesIn(blocksOf('docs/getting-started.md'))['account.cpy']),
  'docs/copybooks.md/account.ts': typesOf('01 ACCOUNT-RECORD. 05 BALANCE PIC S9(9)V99 COMP-3.'),
  'docs/cobol.md/fees.ts': writeStub(readProgram(join(tempFolder({ 'FEES.cbl': FEES }), 'FEES.cbl'), {}), 'FEES.cbl'),
  'docs/index.ts': "import { defineApplication } from 'zbatch'; export default defineApplication({});",
});

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  strict: true,
  checkJs: true,
  allowJs: true,
  skipLibCheck: true,
  noEmit: true,
};

function exportedNames(): Record<string, string[]> {
  const entries = { zbatch: 'dist/index.d.ts', 'zbatch/records': 'dist/records/index.d.ts' };
  const roots = Object.values(entries).map((file) => join(projectRoot, file));
  const program = ts.createProgram(roots, { module: OPTIONS.module, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const namesIn = (file: string) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(({ name }) => name);
  return Object.fromEntries(Object.keys(entries).map((module, index) => [module, namesIn(roots[index])]));
}

/** An excerpt may leave out its imports from zbatch. A block that has one must have them all. */
function withImports({ text }: Block, exported: Record<string, string[]>): string {
  if (/from 'zbatch/.test(text)) return text;
  const used = new Set(text.match(/\w+/g));
  const imports = Object.entries(exported).map(([module, names]) => {
    const wanted = names.filter((name) => used.has(name));
    for (const name of wanted) used.delete(name);
    return `import { ${wanted.join(', ')} } from '${module}';`;
  });
  return `${text}\n${imports.join('\n')}`;
}

export function typeFaults(blocks: readonly Block[]): string[] {
  const folder = tempFolder({ 'package.json': '{"type":"module"}', 'own.d.ts': READERS_OWN, ...importedModules() });
  linkPackages(folder);
  const exported = exportedNames();
  const places = new Map<string, string>();
  for (const [index, block] of blocks.entries()) {
    const file = join(block.page, block.file ?? `example-${index}.${block.language}`);
    writeFiles(folder, { [file]: withImports(block, exported) });
    places.set(join(folder, file), block.place);
  }
  const roots = [join(folder, 'own.d.ts'), ...places.keys()];
  const program = ts.createProgram(roots, { ...OPTIONS, typeRoots: [join(folder, 'node_modules/@types')] });
  return ts.getPreEmitDiagnostics(program).map(({ file, messageText }) => {
    return `${places.get(file?.fileName) ?? file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
}
