// The actions on a job that exists.
import { batchManagerLines } from '../../messages/catalogue/clients.js';
import type { Arguments } from './arguments.js';
import { BatchApi, chosenJob, instancePath, isInstancePath } from './batch-api.js';
import { codeOfStatus, compact, say } from './report.js';
import { waitForEnd } from './wait.js';

export async function restart(args: Arguments): Promise<number> {
  const [job, parameters] = [chosenJob(args), args.jobParameters()];
  const api = await BatchApi.open(args);
  const [previous] = await api.executions((await api.instance(job)).instanceId);
  const instance = await api.restart(job, previous, parameters, args.has('reusePreviousParams'));
  say(batchManagerLines.restarted(instance));
  say(batchManagerLines.instance(compact(instance)));
  return args.has('wait') ? waitForEnd(api, args, { instance, previous }) : 0;
}

export async function stop(args: Arguments): Promise<number> {
  const job = chosenJob(args);
  const api = await BatchApi.open(args);
  const instance = await api.instance(job);
  const { executionId } = await api.stop(job);
  say(batchManagerLines.stopRequested(instance));
  if (!args.has('wait')) return 0;
  // A job that had no execution yet is stopped at once.
  if (executionId === undefined) return codeOfStatus('STOPPED');
  return waitForEnd(api, args, { instance, endLine: batchManagerLines.stopped });
}

export async function status(args: Arguments): Promise<number> {
  const job = chosenJob(args);
  const api = await BatchApi.open(args);
  const instance = await api.instance(isInstancePath(job) ? job : instancePath((await api.instance(job)).instanceId));
  const executions = await api.executions(instance.instanceId);
  say(batchManagerLines.instance(compact(instance)));
  for (const execution of executions) say(batchManagerLines.execution(compact(execution)));
  return codeOfStatus((executions[0] ?? instance).batchStatus);
}
