// batchManager and batchManagerZos are one command. Only the two things here differ: where it was typed, and how it
// reaches the jobs.
import type { Properties } from '../../job/context.js';
import type { BatchStatus } from '../../job/status.js';
import type { Message } from '../../messages/message.js';
import { type Arguments, missing } from './arguments.js';
import type { Program } from './options.js';

export type Chunks = AsyncIterable<string | Uint8Array>;

/** The output, files and signals of the process that was given the command. */
export interface Terminal {
  readonly program: Program;
  say(message: Message): void;
  /** For lines that Liberty's client does not have. They stay off standard output, which scripts parse. */
  warn(message: Message): void;
  fail(text: string): void;
  /** To standard error, with nothing before it. */
  note(text: string): void;
  print(chunks: Chunks): Promise<void>;
  exists(file: string): boolean;
  read(file: string): Buffer;
  /** Gives the file's absolute path. */
  save(file: string, chunks: Chunks): Promise<string>;
  /** In place and durably, so that at no moment does the file hold neither the old token nor the new. */
  saveToken(file: string, text: string): Promise<void>;
  /** If a signal comes first, `onSignal` runs and the command ends. */
  interruptible<Result>(work: () => Promise<Result>, onSignal: () => Promise<void>): Promise<Result>;
}

/** The fields that we act on. All that the server gives are printed. */
export interface Instance {
  readonly jobName: string;
  readonly instanceId: number;
  readonly batchStatus: BatchStatus;
}

export interface Execution extends Instance {
  readonly executionId: number;
  readonly exitStatus: string;
}

export interface PurgeResult {
  readonly instanceId: number;
  readonly purgeStatus: string;
  readonly message: string;
  readonly redirectUrl: string;
}

/** What is not given is empty. */
export interface Submission {
  readonly applicationName: string;
  readonly moduleName: string;
  readonly componentName: string;
  readonly jobXMLName: string;
  readonly jobParameters: Properties;
  readonly jobXML: string;
}

/** The filters are named as in Liberty's query. */
export type Search = { readonly filters: Properties; readonly page: number; readonly pageSize: number };

export type Job = { readonly instanceId: number } | { readonly executionId: number };

export interface BatchApi {
  /** Says who answers. Only batchManagerZos has it. */
  ping?(): Promise<void>;
  /** `isRepeat` says that an earlier command may have sent it. */
  submit(submission: Submission, idempotencyKey: string, isRepeat: boolean): Promise<Instance>;
  /** Whether a submit that failed so may yet have started a job. */
  mayHaveStarted(error: unknown): boolean;
  /** Why a repeat that failed so cannot take the earlier submit over, if that is what it means. */
  whyNotResumed(error: unknown): string | undefined;
  restart(job: Job, previous: Execution | undefined, parameters: Properties, reuse: boolean): Promise<Instance>;
  stop(job: Job): Promise<Partial<Execution>>;
  instance(job: Job): Promise<Instance>;
  /** Newest first. */
  executions(instanceId: number): Promise<Execution[]>;
  /** The execution after one polling interval, or sooner if it ends. */
  poll(execution: Execution, intervalMs: number): Promise<Execution>;
  search(search: Search): Promise<Instance[]>;
  purge(instanceId: number, keepLogFiles: boolean): Promise<void>;
  purgeAll(search: Search, keepLogFiles: boolean): Promise<PurgeResult[]>;
  logUrl(instanceId: number): string;
  log(job: Job, type: 'text' | 'zip'): Promise<{ readonly zipName: string; readonly chunks: Chunks }>;
}

export interface Command {
  readonly args: Arguments;
  readonly terminal: Terminal;
  /** Called once the arguments have passed their checks. */
  connect(): Promise<BatchApi>;
}

export function chosenJob(args: Arguments): Job {
  const [instanceId, executionId] = [args.number('jobInstanceId'), args.number('jobExecutionId')];
  if (instanceId !== undefined) return { instanceId };
  if (executionId !== undefined) return { executionId };
  throw missing('jobInstanceId', 'jobExecutionId');
}
