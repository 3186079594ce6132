import { randomUUID } from 'node:crypto';
import { isRunning } from '../../job/status.js';
import { batchManagerLines, batchManagerMessages } from '../../messages/catalogue/clients.js';
import { restMessages } from '../../messages/catalogue/rest.js';
import { BatchError } from '../../messages/errors.js';
import { readJobXml } from '../remote/choose-job.js';
import { type Arguments, missing } from './arguments.js';
import { BatchApi, type Execution, type Instance, instancePath } from './batch-api.js';
import { compact, say, warn } from './report.js';
import { readToken, writeToken } from './restart-token.js';
import { HttpRefusal, OutcomeUnknown } from './targets.js';
import { type Wait, waitForEnd } from './wait.js';

type Submission = Awaited<ReturnType<typeof submissionOf>>;

const canRestart = ({ batchStatus }: Instance) => batchStatus === 'STOPPED' || batchStatus === 'FAILED';

export async function submit(args: Arguments): Promise<number> {
  const submission = await submissionOf(args);
  const tokenFile = args.text('restartTokenFile');
  const api = await BatchApi.open(args);
  const started: Wait =
    tokenFile === undefined
      ? { instance: await post(api, submission, randomUUID()) }
      : await startByToken(api, submission, tokenFile);
  say(batchManagerLines.instance(compact(started.instance)));
  if (!args.has('wait')) return 0;

  const onEnd = async (ended: Execution) => {
    if (tokenFile !== undefined && !canRestart(ended)) writeToken(tokenFile, {});
  };
  return waitForEnd(api, args, { ...started, onEnd });
}

async function submissionOf(args: Arguments) {
  const [applicationName = '', moduleName = '', componentName = '', jobXMLName = '', jobXMLFile] = (
    ['applicationName', 'moduleName', 'componentName', 'jobXMLName', 'jobXMLFile'] as const
  ).map((name) => args.text(name));
  if (!applicationName && !moduleName) throw missing('applicationName', 'moduleName');
  if (!jobXMLName && !jobXMLFile) throw missing('jobXMLName', 'jobXMLFile');
  const jobXML = jobXMLFile ? await readJobXml(jobXMLFile) : '';
  return { applicationName, moduleName, componentName, jobXMLName, jobParameters: args.jobParameters(), jobXML };
}

async function post(api: BatchApi, json: Submission, idempotencyKey: string, isRepeat = false): Promise<Instance> {
  const call = { method: 'POST', json, idempotencyKey, onlyOnce: true, isRepeat } as const;
  const instance = await api.call<Instance>('/jobinstances', call);
  say(batchManagerLines.submitted(instance));
  return instance;
}

/** Takes up the job that the token names, unless that is over for good. */
async function startByToken(api: BatchApi, submission: Submission, file: string): Promise<Wait> {
  const { restartJob, submitKey } = readToken(file);
  if (restartJob === undefined) return { instance: await postWithToken(api, submission, file, submitKey) };

  const job = instancePath(Number(restartJob));
  const instance = await api.instance(job);
  const [previous] = await api.executions(instance.instanceId);
  if (isRunning((previous ?? instance).batchStatus)) {
    warn(batchManagerMessages.stillRunning(instance, file));
    return { instance };
  }
  if (!canRestart(previous ?? instance)) return { instance: await postWithToken(api, submission, file, undefined) };
  const restarted = await api.restart(job, previous, submission.jobParameters, false);
  say(batchManagerLines.restarted(restarted));
  return { instance: restarted, previous };
}

/** The key is on disk before the request leaves, so the next command can find a job whose id never got there. */
async function postWithToken(api: BatchApi, submission: Submission, file: string, earlierKey: string | undefined) {
  const submitKey = earlierKey ?? randomUUID();
  if (earlierKey === undefined) writeToken(file, { submitKey });
  else warn(batchManagerMessages.resuming(file));

  const instance = await post(api, submission, submitKey, earlierKey !== undefined).catch((error) => {
    const isInDoubt = error instanceof OutcomeUnknown || (error instanceof HttpRefusal && error.afterLostAnswer);
    if (earlierKey === undefined) {
      // A zbatch server that fails may have started the job first, and there the key does no harm.
      const mayHaveStarted = error instanceof HttpRefusal && error.text.includes(restMessages.internalError.id);
      if (!isInDoubt && !mayHaveStarted) writeToken(file, {});
    } else if (isInDoubt && !api.targets.isZbatch) {
      throw new BatchError(batchManagerMessages.cannotResume(file, 'Liberty cannot tell what came of it'));
    } else if (error instanceof HttpRefusal && error.status === 409) {
      throw new BatchError(batchManagerMessages.cannotResume(file, `this one differs from it (${error.text})`));
    }
    throw error;
  });
  writeToken(file, { restartJob: String(instance.instanceId) });
  return instance;
}
