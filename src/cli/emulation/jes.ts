import { closeSync, mkdirSync, openSync, readdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { jclMessages } from '../../messages/catalogue/zos.js';
import { formatMessage } from '../../messages/message.js';
import type { StepEnd } from '../../zos/emulation/jcl/conditions.js';
import { convertJob, convertStart, type JclJob, type JclStep } from '../../zos/emulation/jcl/convert.js';
import { readStatements, type Statement } from '../../zos/emulation/jcl/statements.js';
import { prepareSystemFolder, systemFolder } from '../../zos/emulation/system-folder.js';
import { allocateDds, disposeOfDds } from './data-set-dds.js';
import { type AddressSpace, openPath, PROGRAMS, print } from './programs.js';
import { procedureLibrary, readCards } from './system.js';

const STANDARD_OUTPUT = 1;

const submitter = () => process.env._BPX_USERID || 'IBMUSER';

const describeEnd = ({ abend, returnCode }: Omit<StepEnd, 'name'>) =>
  abend ? `ABEND=${abend}` : `RC=${String(returnCode).padStart(4, '0')}`;

async function runStep(step: JclStep, space: AddressSpace): Promise<Omit<StepEnd, 'name'>> {
  const program = PROGRAMS.get(step.program);
  if (!program) {
    print(space, formatMessage(jclMessages.notEmulated(`The program ${step.program}`)));
    return { abend: 'S806' };
  }
  for (const dd of [...step.dds.values()].flat())
    if (dd.path && dd.keywords.get('PATHOPTS')?.includes('OCREAT')) closeSync(openPath(dd));
  // What cannot be allocated is a JCL error, which ends the job.
  const allocated = await allocateDds(step, space);
  const end = await program.run(step, space, allocated).catch((error) => {
    print(space, errorMessage(error));
    return program.failure;
  });
  if (typeof end === 'number') disposeOfDds(allocated);
  return typeof end === 'string' ? { abend: end } : { returnCode: end };
}

/** Gives 0 if every step that ran ended with 0, and else 1. */
export async function runJob({ steps }: JclJob, space: AddressSpace): Promise<number> {
  const ends: StepEnd[] = [];
  for (const step of steps) {
    const end = step.shouldRun(ends) ? await runStep(step, space) : undefined;
    if (end) ends.push({ name: step.name, ...end });
    print(space, formatMessage(jclMessages.stepEnded(step.name, end ? describeEnd(end) : 'NOT RUN')));
  }
  const worst = ends.find(({ abend }) => abend) ?? {
    returnCode: Math.max(0, ...ends.map((end) => end.returnCode ?? 0)),
  };
  print(space, formatMessage(jclMessages.jobEnded(space.jobName, describeEnd(worst))));
  return worst.returnCode === 0 ? 0 : 1;
}

export function submitFile(file: string, output = STANDARD_OUTPUT): Promise<number> {
  const job = convertJob(readStatements(readCards(file), file), procedureLibrary, submitter(), file);
  return runJob(job, { jobName: job.name, user: job.user ?? submitter(), output });
}

/** A procedure is checked as START would read it, and any other member only card by card. */
function checkStatements(statements: readonly Statement[], file: string): void {
  const first = statements[0]?.operation;
  if (first === 'PROC') {
    const library = (member: string) => (member === 'CHECKED' ? statements : procedureLibrary(member));
    convertStart('CHECKED', 'CHECKED', '', library, submitter());
  } else if (first !== 'SET' && first !== 'EXPORT' && first !== 'DD')
    convertJob(statements, procedureLibrary, submitter(), file);
}

export function checkFiles(files: readonly string[]): void {
  for (const file of files) {
    checkStatements(readStatements(readCards(file), file), file);
    console.log(formatMessage(jclMessages.checked(basename(file))));
  }
}

/** Makes the spool folder of a new job, which has the job's id as its name. */
export function newSpoolFolder(kind: 'JOB' | 'STC'): string {
  prepareSystemFolder();
  for (let number = readdirSync(systemFolder('spool')).length + 1; ; number++) {
    const made = mkdirSync(systemFolder('spool', kind + String(number).padStart(5, '0')), { recursive: true });
    if (made) return made;
  }
}

/** Runs what the internal reader has queued. Of several initiators, the one that moves a job has it. */
export async function runQueuedJobs(): Promise<void> {
  const queued = readdirSync(systemFolder('input')).filter((name) => !name.startsWith('.'));
  const runs = queued.map(async (name) => {
    const taken = systemFolder('input', `.${name}.taken`);
    try {
      renameSync(systemFolder('input', name), taken);
    } catch {
      return;
    }
    const spool = newSpoolFolder('JOB');
    renameSync(taken, join(spool, 'jcl'));
    const output = openSync(join(spool, 'output'), 'a');
    try {
      await submitFile(join(spool, 'jcl'), output);
    } catch (error) {
      print({ jobName: '', user: '', output }, errorMessage(error));
    }
  });
  await Promise.all(runs);
}
