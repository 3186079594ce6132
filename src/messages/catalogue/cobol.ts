import { message } from '../message.js';

export const cobolSourceMessages = {
  noProgram: message(
    'ZBT9601E',
    (file: string) => `${file} has no PROGRAM-ID. Name the source of a COBOL program, not a copybook or a module.`,
  ),
  otherProgram: message(
    'ZBT9602E',
    (file: string, name: string, hint: string, known: readonly string[]) =>
      `${file} has no program ${name}.${hint} It has: ${known.join(', ')}.`,
  ),
  noProcedure: message(
    'ZBT9603E',
    (where: string, program: string) => `${where}: ${program} has no PROCEDURE DIVISION. Is the file cut short?`,
  ),
  notInLinkage: message(
    'ZBT9604E',
    (where: string, name: string, hint: string) =>
      `${where}: USING names ${name}, which is no 01 or 77 item of the LINKAGE SECTION.${hint}`,
  ),
  cannotPass: message(
    'ZBT9605E',
    (where: string, what: string) =>
      `${where}: a step cannot call a program with ${what}. ` +
      'Write a small COBOL program that takes plain records by reference and calls this one.',
  ),
  cannotWriteStub: message('ZBT9606E', (path: string, cause: string) => `Cannot write ${path}: ${cause}.`),
  notAStub: message(
    'ZBT9607E',
    (path: string) => `${path} exists and is no stub, so it was left alone. Choose another file, or remove it.`,
  ),
};

export const cobolMessages = {
  noAddon: message(
    'ZBT9610E',
    (cause: string) =>
      `COBOL cannot run, since its addon is not built (${cause}). ` +
      'Install a C compiler, make and CMake, and run: npm rebuild zbatch',
  ),
  noRuntime: message(
    'ZBT9611E',
    (cause: string) =>
      `The COBOL runtime did not start: ${cause}. Install GnuCOBOL 3 (apt-get install gnucobol), ` +
      'or set ZBATCH_LIBCOB to the path of its libcob.',
  ),
  noModule: message(
    'ZBT9612E',
    (program: string, folders: readonly string[]) =>
      `No module ${program}.so is on the library path (${folders.join(', ') || 'which is empty'}). ` +
      `Compile it with "cobc -m -std=ibm" into the application's cobol folder, or set "library" or COB_LIBRARY_PATH.`,
  ),
  cannotLoad: message(
    'ZBT9613E',
    (program: string, path: string, cause: string) =>
      `Cannot load COBOL program ${program} from ${path}: ${cause}. ` +
      'It must be a module for this machine, with that PROGRAM-ID in the same letter case.',
  ),
  stoppedRun: message(
    'ZBT9614E',
    (program: string, code: number) =>
      `COBOL program ${program}, or one that it called, ran STOP RUN with RETURN-CODE ${code}. ` +
      'A module must end with GOBACK. Run a main program with cobolBatchlet.',
  ),
  abended: message(
    'ZBT9615E',
    (program: string, code: number) =>
      `COBOL program ${program} abended with U${String(code).padStart(4, '0')}. What it displayed is in the job log.`,
  ),
  failed: message('ZBT9616E', (program: string, cause: string) => `COBOL program ${program} failed: ${cause}.`),
  crashed: message(
    'ZBT9617E',
    (program: string, how: string) =>
      `COBOL program ${program} ${how}, which ended its process. Check that the stub or source is that of the module, ` +
      'and compile with range checks (cobc -debug, or SSRANGE) to find the line.',
  ),
  sqlNotDeclared: message(
    'ZBT9618E',
    (program: string) =>
      `COBOL program ${program} reached ZBTSQL through another program. ` +
      'Write its stub with --sql, or give cobolProcessor sql="true".',
  ),
  ended: message('ZBT9619E', (program: string) => `COBOL program ${program} was called after its step had ended.`),
  busy: message(
    'ZBT9620E',
    (program: string) =>
      `COBOL program ${program} was called while an earlier call was under way. Await each call before the next.`,
  ),
  notMainThread: message(
    'ZBT9621E',
    () => 'COBOL runs only from the main thread of a process. In Vitest, use the pool "forks".',
  ),
  heldByParent: message(
    'ZBT9622E',
    (step: string) =>
      `Step ${step} and its partitions both load COBOL, but here they share one process. ` +
      'Run the job with "zbatch run" or on a server, where each partition has its own.',
  ),
  otherLibrary: message(
    'ZBT9623E',
    (program: string) => `${program} has another library path than its step's first COBOL program. Give them the same.`,
  ),
  stale: message(
    'ZBT9624E',
    (program: string) =>
      `COBOL program ${program} could not be unloaded after an earlier step, so its WORKING-STORAGE is not fresh. ` +
      'Restart the job, which goes on in a new process, or use the program in one step of a job.',
  ),
  ownSql: message(
    'ZBT9625E',
    (program: string) =>
      `COBOL program ${program} has EXEC SQL, which commits apart from the checkpoint, so a restart can repeat its ` +
      'updates. Have it call ZBTSQL instead, or accept that with secondUnitOfWork="true".',
  ),
  secondUnitOfWork: message(
    'ZBT9626W',
    (program: string) =>
      `COBOL program ${program} is a second unit of work. After a restart its own SQL can run again.`,
  ),
  notDeployed: message(
    'ZBT9627E',
    (owner: string, property: string) =>
      `Text that came with a request cannot set "${property}" of ${owner}. Write it in a job that is deployed.`,
  ),
  badParameters: message('ZBT9628E', (program: string, cause: string) => `In the call of ${program}: ${cause}`),
  unknownField: message(
    'ZBT9629E',
    (holder: string, name: string, hint: string) => `${holder} has no field "${name}".${hint}`,
  ),
  badReturnCode: message(
    'ZBT9630E',
    (program: string, code: number) =>
      `COBOL program ${program} ended with RETURN-CODE ${code}. What it displayed is in the job log. ` +
      'If that code is no failure, add it to "successCodes".',
  ),
  rejected: message(
    'ZBT9631E',
    (program: string, code: number) => `COBOL program ${program} rejected the record with RETURN-CODE ${code}.`,
  ),
  noSqlIn31: message(
    'ZBT9632E',
    (program: string) => `${program} is a 31-bit program, and cannot call ZBTSQL. Compile it with LP(64).`,
  ),
  badSqlCall: message('ZBT9633E', (program: string, cause: string) => `${program} called ZBTSQL, but ${cause}.`),
  unfitColumn: message(
    'ZBT9634E',
    (program: string, column: string, cause: string) => `${program} cannot be given column ${column}: ${cause}.`,
  ),
  notClosed: message('ZBT9636E', (cause: string) => `When COBOL's open files were closed, ${cause}.`),
  badDdName: message(
    'ZBT9635E',
    (property: string) =>
      `"${property}" of cobolBatchlet is no DD name. Use up to 30 letters, digits, hyphens, underscores, @, # or $.`,
  ),
};
