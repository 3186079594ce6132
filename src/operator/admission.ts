// From a request to all that a new execution needs.
import type { NewExecution } from '../repository/execution-lifecycle.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { InstanceRecord, JobDefinitionRecord, JobSource } from '../repository/instances.js';
import type { Tables } from '../repository/schema.js';
import type { Caller } from './access.js';
import type { JobQueue, Launcher } from './launcher.js';
import { checkParameters } from './parameters.js';
import { prepareJob } from './prepare-job.js';
import { separateSecrets } from './secrets.js';

export interface GivenParameters {
  readonly parameters: Readonly<Record<string, unknown>>;
  /** Parameters that are never shown. */
  readonly secretNames?: readonly string[];
}

interface Entrance {
  readonly tables: Tables;
  readonly launcher: Launcher;
  readonly caller: Caller;
  /** Set on a dispatcher. */
  readonly queue: JobQueue | undefined;
}

interface Admission {
  readonly definition: JobDefinitionRecord;
  readonly execution: NewExecution;
  begin(ids: ExecutionIds): void;
}

/** `earlier` is the instance, for a restart. */
export async function admit(
  { launcher, queue }: Entrance,
  source: JobSource,
  given: GivenParameters,
  earlier?: InstanceRecord,
): Promise<Admission> {
  const [parameters, secretNames] = [checkParameters(given.parameters), given.secretNames ?? []];
  if (queue) {
    const { requestFor } = await import('./dispatch-message.js');
    const masked = separateSecrets(parameters, [...secretNames, ...launcher.secretParameters]);
    return {
      definition: earlier ?? { jobName: '', restartable: true, autoRestartLimit: 0, source },
      execution: {
        ...masked,
        request: requestFor(queue.name, source, masked.parameters, earlier ? 'Restart' : 'Start'),
      },
      begin: () => queue.prompt(),
    };
  }
  const current = (earlier && launcher.currentSource?.(source)) ?? source;
  const { job, definition, ...masked } = await prepareJob(
    { source: current, jobName: earlier?.jobName ?? '', parameters, secretNames },
    launcher,
  );
  return {
    definition,
    execution: { ...masked, lease: launcher.leaseTerms() },
    begin: (ids) => launcher.launch(ids, job),
  };
}
