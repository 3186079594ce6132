// The actions on a job that exists.
import { batchManagerLines } from '../../messages/catalogue/clients.js';
import { type Command, chosenJob } from './command.js';
import { codeOfStatus, compact } from './report.js';
import { waitForEnd } from './wait.js';

export async function restart(command: Command): Promise<number> {
  const { args, terminal } = command;
  const [job, parameters] = [chosenJob(args), args.jobParameters()];
  const api = await command.connect();
  const [previous] = await api.executions((await api.instance(job)).instanceId);
  const instance = await api.restart(job, previous, parameters, args.has('reusePreviousParams'));
  terminal.say(batchManagerLines.restarted(instance));
  terminal.say(batchManagerLines.instance(compact(instance)));
  return args.has('wait') ? waitForEnd(api, command, { instance, previous }) : 0;
}

export async function stop(command: Command): Promise<number> {
  const { args, terminal } = command;
  const job = chosenJob(args);
  const api = await command.connect();
  const instance = await api.instance(job);
  const { executionId } = await api.stop(job);
  terminal.say(batchManagerLines.stopRequested(instance));
  if (!args.has('wait')) return 0;
  // A job that had no execution yet is stopped at once.
  if (executionId === undefined) return codeOfStatus('STOPPED');
  return waitForEnd(api, command, { instance, endLine: batchManagerLines.stopped });
}

export async function status({ args, terminal, connect }: Command): Promise<number> {
  const job = chosenJob(args);
  const api = await connect();
  const { instanceId } = 'instanceId' in job ? job : await api.instance(job);
  const instance = await api.instance({ instanceId });
  const executions = await api.executions(instanceId);
  terminal.say(batchManagerLines.instance(compact(instance)));
  for (const execution of executions) terminal.say(batchManagerLines.execution(compact(execution)));
  return codeOfStatus((executions[0] ?? instance).batchStatus);
}
