import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { requireDeployed } from '../../job/supplied-text.js';
import { consoleMessages } from '../../messages/catalogue/zos.js';

export interface ConsoleOptions {
  /** The message then has the id ZBT9839E, and the routing of an error. */
  readonly isError?: boolean;
}

/** Writes to the operator's console, after the job's name and ids, and to the job's log. */
export async function writeToConsole(
  context: ArtifactContext,
  text: string,
  { isError }: ConsoleOptions = {},
): Promise<void> {
  const { describeJob, writeToOperator } = await import('../../zos/console.js');
  const message = consoleMessages[isError ? 'errorFromStep' : 'fromStep'](describeJob(context.job), text);
  writeToOperator(message);
  context.log.info(`${message.id}: ${message.text}`);
}

/** Writes a message to the operator's console. */
export function consoleBatchlet(context: ArtifactContext): Batchlet {
  const settings = new Settings('consoleBatchlet', context.properties).allowOnly(['message', 'error']);
  const [text, isError] = [settings.required('message'), settings.boolean('error')];
  requireDeployed('consoleBatchlet', context.segments.message ?? []);
  return { process: () => writeToConsole(context, text, { isError }) };
}

/** Submits JCL to JES, and waits for the job. Its highest return code becomes the step's exit status. */
export const jesBatchlet = (context: ArtifactContext): Batchlet => ({
  process: async () => (await import('./submit-jcl.js')).submitJcl(context),
});

/** Sorts with DFSORT, in a job of its own. */
export const dfsortBatchlet = (context: ArtifactContext): Batchlet => ({
  process: async () => (await import('./dfsort.js')).sortWithDfsort(context),
});
