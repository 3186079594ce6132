// From WSGrid's arguments and files to what it is to do.
import type { Properties } from '../../job/context.js';
import { textLines } from '../../job/java-properties.js';
import { lrcmdMessages, wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { JobRequest } from '../../operator/scheduler/job-request.js';
import { decodeJobXml } from '../../server/batch-manager/submit.js';
import { type Output, warn } from '../compute-grid/output.js';
import { isSubstitution, substitutionsIn } from '../compute-grid/substitutions.js';
import { oneStepJob } from './one-step-job.js';
import { propertiesIn, readInput, STEP_NAMES, STEP_PREFIXES, under } from './properties.js';

export type Start = { readonly parameters: Properties } & (
  | ({ readonly action: 'submit' } & JobRequest)
  | { readonly action: 'restart'; readonly jobId: string }
);

export type Task = Start | { readonly action: 'attach'; readonly jobId: string };

export interface Invocation {
  /** Those of the job file are laid over those of the control file. */
  readonly properties: Properties;
  readonly task: Task;
  readonly restartFile: string | undefined;
  readonly jvmOptions: string | undefined;
  readonly showsXjcl: boolean;
}

const ONLY_FOR_STEP = ['job-name', 'job-class', 'controller-jndi-name'];

const usage = (fault: string) => new InvalidInputError(wsgridMessages.usage(fault));

function splitArguments(args: readonly string[], output: Output) {
  const rest = [...args];
  const option = (name: string, length: number) => {
    const index = rest.findIndex((argument) => argument.toLowerCase() === name.toLowerCase());
    return index === -1 ? undefined : rest.splice(index, length).at(-1);
  };
  const [jvmOptions, iiop, showsXjcl] = [option('-JVMOptions', 2), option('-IIOP', 2), option('-showXJCL', 1)];
  if (iiop !== undefined) warn(output, wsgridMessages.ignored('-IIOP', 'the control properties name the server'));
  const files = rest.filter((argument) => !isSubstitution(argument));
  const unknown = files.find((file) => file.startsWith('-'));
  if (unknown !== undefined) throw usage(`There is no option ${unknown.split('=')[0]}.`);
  if (files.length < 1 || files.length > 3) throw usage(`It takes one to three files, not ${files.length}.`);
  return { files, substitutions: substitutionsIn(rest), jvmOptions, showsXjcl: showsXjcl !== undefined };
}

const isXml = (bytes: Buffer) => /^\s*</.test(textLines(bytes).join('\n'));

export async function readInvocation(args: readonly string[], output: Output): Promise<Invocation> {
  const { files, substitutions, ...options } = splitArguments(args, output);
  let properties: Properties = {};
  let jobXml: string | undefined;
  for (const [index, file] of files.slice(0, 2).entries()) {
    const bytes = readInput(file);
    // It is a restart file in the wrong place. The job would run without one, and a rerun would do its work again.
    if (index === 1 && textLines(bytes).join('').trim() === '')
      throw new InvalidInputError(wsgridMessages.emptyJobFile(file));
    if (!isXml(bytes)) properties = { ...properties, ...propertiesIn(bytes, file, output) };
    else if (index < Math.min(files.length, 2) - 1) throw usage(`${file} is XML, and the control file comes first.`);
    else jobXml = await decodeJobXml(bytes, file, output.note);
  }
  const parameters = { ...under(properties, 'substitution-prop.'), ...substitutions };
  const task = taskOf(properties, jobXml, parameters, output);
  return { properties, task, restartFile: files[2] ?? properties['restart-file'], ...options };
}

function taskOf(properties: Properties, jobXml: string | undefined, parameters: Properties, output: Output): Task {
  const { 'restart-job': restarted, 'attach-job': attached, 'application-name': application } = properties;
  const { 'repository-job': savedJob, 'deployed-job': job } = properties;
  if (restarted !== undefined && attached !== undefined)
    throw new InvalidInputError(lrcmdMessages.excludes('restart-job', 'attach-job'));
  // An operator adds one of these to the files of the first run.
  if (attached !== undefined) return { action: 'attach', jobId: attached };
  if (restarted !== undefined) return { action: 'restart', jobId: restarted, parameters };

  const ofStep = Object.keys(properties).find(
    (name) => STEP_NAMES.includes(name) || STEP_PREFIXES.some((prefix) => name.startsWith(prefix)),
  );
  const [way, second] = [jobXml && 'A job file', savedJob && 'repository-job', job && 'deployed-job', ofStep].filter(
    (given) => given !== undefined,
  );
  if (way === undefined) throw new InvalidInputError(wsgridMessages.noJob());
  if (second !== undefined) throw new InvalidInputError(lrcmdMessages.excludes(way, second));
  if (ofStep !== undefined) return { action: 'submit', jobXml: oneStepJob(properties), parameters };

  for (const name of ONLY_FOR_STEP.filter((known) => known in properties))
    warn(output, wsgridMessages.ignored(name, "the job's own definition says that"));
  if (job !== undefined && application === undefined)
    throw new InvalidInputError(lrcmdMessages.needs('deployed-job', 'application-name'));
  return { action: 'submit', application, job, jobXml, savedJob, parameters };
}
