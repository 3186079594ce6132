import { Settings } from '../../job/settings.js';
import { lrcmdMessages, wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { SYSTEM_RETURN_CODES } from '../../operator/life-cycle.js';
import { MAX_SILENCE_SECONDS } from '../../server/wsgrid/protocol.js';
import { exitStatusOf, OWN_RETURN_CODES, returnCodeFor } from '../compute-grid/exit-status.js';
import { fail, type Output, warn } from '../compute-grid/output.js';
import { Conversation, patienceOf } from './conversation.js';
import { readInvocation } from './invocation.js';
import { planOf } from './plan.js';
import { type Signals, StandIn } from './stand-in.js';
import { openTransport, ProtocolError, type Transport } from './transport.js';

const HELP = `Usage: WSGrid [CONTROL_FILE] JOB_FILE [RESTART_FILE] [name=value]...

Submits a job, prints its log, and exits with its return code. Ending WSGrid cancels the job.

  CONTROL_FILE  Properties that name the server, or its MQ queues
  JOB_FILE      xJCL, job XML, or properties that name or describe the job
  RESTART_FILE  Kept by WSGrid, so that the same command restarts a job that failed
  name=value    A substitution value, or job parameter
  -showXJCL     Print the xJCL that the properties describe, and submit nothing
`;

/** A scheduler that no longer reads the log must still be able to cancel the job. */
function impatientAfter(signal: AbortSignal, output: Output): Output {
  const print = (text: string) =>
    new Promise<void>((resolve, reject) => {
      const giveUp = () => resolve();
      signal.addEventListener('abort', giveUp);
      output
        .print(text)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', giveUp));
      if (signal.aborted) giveUp();
    });
  return { ...output, print };
}

/** Gives the exit status. */
export async function wsgrid(args: readonly string[], output: Output, signals: Signals): Promise<number> {
  if (/^--?h(elp)?$/.test(args[0] ?? '')) return output.print(HELP).then(() => 0);
  let transport: Transport | undefined;
  try {
    const invocation = await readInvocation(args, output);
    const { task, properties, restartFile } = invocation;
    if (invocation.showsXjcl) {
      if (task.action !== 'submit' || task.jobXml === undefined)
        throw new InvalidInputError(lrcmdMessages.needs('-showXJCL', 'properties that describe a step'));
      return await output.print(task.jobXml).then(() => 0);
    }
    const settings = new Settings('WSGrid', properties);
    const [patience, silenceSeconds] = [patienceOf(settings), settings.integer('cancel-after-silence') || undefined];
    if ((silenceSeconds ?? 0) > MAX_SILENCE_SECONDS)
      throw settings.invalid('cancel-after-silence', `at most ${MAX_SILENCE_SECONDS} seconds`);
    // A wrong restart file is refused before any server is asked. But another run may write it while this one connects.
    planOf(invocation);
    transport = await openTransport(invocation, settings, output, signals);
    const plan = planOf(invocation);
    if (signals.cancel.aborted && plan.isFresh && plan.task.action !== 'attach') {
      warn(output, wsgridMessages.cancelling(signals.cancel.reason));
      return exitStatusOf(SYSTEM_RETURN_CODES.cancelled);
    }
    const conversation = new Conversation(transport, patience, output);
    const relay = impatientAfter(signals.cancel, output);
    return await new StandIn({ conversation, plan, restartFile, silenceSeconds, output: relay, signals }).run();
  } catch (error) {
    fail(output, error);
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    return exitStatusOf(cause instanceof ProtocolError ? OWN_RETURN_CODES.protocolError : returnCodeFor(error));
  } finally {
    await transport?.close();
  }
}
