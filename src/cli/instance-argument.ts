// The job that a command acts on, by either of its ids: a scheduler's log has only Compute Grid's.
import { Argument, InvalidArgumentError } from 'commander';
import { parseGridJobId } from '../job/grid/job-id.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { InvalidInputError } from '../messages/errors.js';
import type { JobClient } from './job-client.js';
import { withClient } from './open-client.js';
import type { StateOptions } from './options.js';

export interface NamedInstance {
  readonly instanceId: number;
  /** Empty if only the number was given. */
  readonly jobName: string;
}

function namedInstance(text: string): NamedInstance {
  const named = parseGridJobId(text.includes(':') ? text : `:${text}`);
  if (!named) throw new InvalidArgumentError('It must be a whole number, or a job id such as Payroll:000042.');
  return named;
}

export const instanceArgument = (): Argument =>
  new Argument('<instance>', 'the number that "zbatch jobs" lists, or a job id such as Payroll:000042').argParser(
    namedInstance,
  );

/** A slip in the number must not reach a job of another name. */
export async function instanceIdOf(client: JobClient, { instanceId, jobName }: NamedInstance): Promise<number> {
  if (jobName === '' || (await client.report(instanceId)).jobName === jobName) return instanceId;
  throw new InvalidInputError(operatorMessages.noSuchJobId(`${jobName}:${instanceId}`));
}

export function withInstance<Result>(
  named: NamedInstance,
  options: StateOptions,
  use: (client: JobClient, instanceId: number) => Promise<Result>,
): Promise<Result> {
  return withClient(options, async (client) => use(client, await instanceIdOf(client, named)));
}
