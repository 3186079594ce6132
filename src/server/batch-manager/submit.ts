import { randomUUID } from 'node:crypto';
import { formatDiagnostic, isError } from '../../job/diagnostic.js';
import { isRunning } from '../../job/status.js';
import { batchManagerLines, batchManagerMessages, remoteMessages } from '../../messages/catalogue/clients.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { missing } from './arguments.js';
import type { BatchApi, Command, Execution, Instance, Submission, Terminal } from './command.js';
import { compact } from './report.js';
import { readToken, writeToken } from './restart-token.js';
import { type Wait, waitForEnd } from './wait.js';

interface Attempt {
  readonly api: BatchApi;
  readonly terminal: Terminal;
  readonly submission: Submission;
}

const canRestart = ({ batchStatus }: Instance) => batchStatus === 'STOPPED' || batchStatus === 'FAILED';

export async function submit(command: Command): Promise<number> {
  const { args, terminal } = command;
  const submission = await submissionOf(command);
  const tokenFile = args.text('restartTokenFile');
  const attempt = { api: await command.connect(), terminal, submission };
  const started: Wait =
    tokenFile === undefined ? { instance: await post(attempt, randomUUID()) } : await startByToken(attempt, tokenFile);
  terminal.say(batchManagerLines.instance(compact(started.instance)));
  if (!args.has('wait')) return 0;

  const onEnd = async (ended: Execution) => {
    if (tokenFile !== undefined && !canRestart(ended)) await writeToken(terminal, tokenFile, {});
  };
  return waitForEnd(attempt.api, command, { ...started, onEnd });
}

async function submissionOf({ args, terminal }: Command): Promise<Submission> {
  const [applicationName = '', moduleName = '', componentName = '', jobXMLName = '', jobXMLFile] = (
    ['applicationName', 'moduleName', 'componentName', 'jobXMLName', 'jobXMLFile'] as const
  ).map((name) => args.text(name));
  if (!applicationName && !moduleName) throw missing('applicationName', 'moduleName');
  if (!jobXMLName && !jobXMLFile) throw missing('jobXMLName', 'jobXMLFile');
  const jobXML = jobXMLFile ? await decodeJobXml(terminal.read(jobXMLFile), jobXMLFile, terminal.note) : '';
  return { applicationName, moduleName, componentName, jobXMLName, jobParameters: args.jobParameters(), jobXML };
}

/** Only decodes it. Whether it is a good job is for the service to say. */
export async function decodeJobXml(bytes: Buffer, file: string, onDoubt: (text: string) => void): Promise<string> {
  const { readXml } = await import('../../job/xml/read-xml.js');
  const { text, diagnostics } = readXml(bytes, file);
  if (text === '')
    throw new InvalidInputError(remoteMessages.cannotRead(file, diagnostics.map(formatDiagnostic).join(' ')));
  for (const doubt of diagnostics.filter((found) => !isError(found))) onDoubt(formatDiagnostic(doubt));
  return text;
}

async function post({ api, terminal, submission }: Attempt, key: string, isRepeat = false): Promise<Instance> {
  const instance = await api.submit(submission, key, isRepeat);
  terminal.say(batchManagerLines.submitted(instance));
  return instance;
}

/** Takes up the job that the token names, unless that is over for good. */
async function startByToken(attempt: Attempt, file: string): Promise<Wait> {
  const { api, terminal, submission } = attempt;
  const { restartJob, submitKey } = readToken(terminal, file);
  if (restartJob === undefined) return { instance: await postWithToken(attempt, file, submitKey) };

  const job = { instanceId: Number(restartJob) };
  const instance = await api.instance(job);
  const [previous] = await api.executions(instance.instanceId);
  if (isRunning((previous ?? instance).batchStatus)) {
    terminal.warn(batchManagerMessages.stillRunning(instance, file));
    return { instance };
  }
  if (!canRestart(previous ?? instance)) {
    // Tomorrow's run looks the same as a rerun of a job that an operator has finished by hand.
    terminal.warn(batchManagerMessages.tokenOutlived(instance.instanceId, (previous ?? instance).batchStatus, file));
    return { instance: await postWithToken(attempt, file, undefined) };
  }
  const restarted = await api.restart(job, previous, submission.jobParameters, false);
  terminal.say(batchManagerLines.restarted(restarted));
  return { instance: restarted, previous };
}

/** The key is on disk before the request leaves, so the next command can find a job whose id never got there. */
async function postWithToken(attempt: Attempt, file: string, earlierKey: string | undefined) {
  const { api, terminal } = attempt;
  const submitKey = earlierKey ?? randomUUID();
  if (earlierKey === undefined) await writeToken(terminal, file, { submitKey });
  else terminal.warn(batchManagerMessages.resuming(file));

  const instance = await post(attempt, submitKey, earlierKey !== undefined).catch(async (error) => {
    if (earlierKey === undefined && !api.mayHaveStarted(error)) await writeToken(terminal, file, {});
    const why = earlierKey === undefined ? undefined : api.whyNotResumed(error);
    throw why === undefined ? error : new BatchError(batchManagerMessages.cannotResume(file, why));
  });
  await writeToken(terminal, file, { restartJob: String(instance.instanceId) });
  return instance;
}
