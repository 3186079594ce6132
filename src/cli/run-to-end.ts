import { errorMessage } from '../engine/failure.js';
import { InvalidInputError } from '../messages/errors.js';
import type { JobReport } from '../operator/reports.js';
import type { ExecutionIds } from '../repository/executions.js';
import type { LocalSetup } from '../server/local-runtime.js';
import { ServantPool } from '../server/servant-pool.js';
import type { JobClient } from './job-client.js';
import { adviceFor, describeExecution } from './job-text.js';
import { LiveView } from './live-view.js';
import { withClient } from './open-client.js';
import type { JobOptions } from './options.js';
import { printJson } from './output.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const DEBUG_PORT = 9229;
const HIGHEST_EXIT_CODE = 255;

/** Starts or restarts a job, shows it until it ends, and sets the exit code. */
export async function runToEnd(
  options: JobOptions,
  begin: (client: JobClient) => Promise<ExecutionIds>,
  setup: LocalSetup = {},
): Promise<void> {
  const use = (client: JobClient) => watch(client, begin, options);
  const report = await (options.server === undefined ? withServants(options, use, setup) : withClient(options, use));

  if (options.json) printJson(report);
  else console.log(describeExecution(report));
  const advice = setup.dryRun
    ? [report.error ?? [], 'This was a dry run: nothing was kept.'].flat()
    : adviceFor(report, options);
  for (const line of advice) console.error(line);
  process.exitCode = exitCodeOf(report, options);
}

function withServants(options: JobOptions, use: (client: JobClient) => Promise<JobReport>, setup: LocalSetup) {
  const port = options.inspect === true ? DEBUG_PORT : options.inspect;
  const pool = new ServantPool(port === undefined ? [] : [`--inspect-wait=127.0.0.1:${port}`]);
  pool.warmUp();
  return withClient(options, use, { ...setup, pool, debugging: port !== undefined }).finally(() => pool.close());
}

async function watch(client: JobClient, begin: (client: JobClient) => Promise<ExecutionIds>, options: JobOptions) {
  const view = await LiveView.open(options);
  const starting = begin(client);
  // Until it has started, a local job ends with this process. One on a server would go on unwatched.
  if (options.server === undefined) await starting;
  let isStopping = false;
  const onSignal = (signal: NodeJS.Signals) => {
    // Only a person insists. A service manager or a closing terminal can send its signal twice.
    if (isStopping && signal !== 'SIGINT') return;
    if (!isStopping) view.say('Stopping at the next checkpoint. Press Ctrl-C again to end the job at once.');
    const end = isStopping ? client.interrupt : (ids: ExecutionIds) => client.control(ids.instanceId, 'stop');
    // A job that has ended in the meantime refuses, and then its end is the answer.
    starting
      .then<unknown, void>(end, () => {})
      .catch((error) => error instanceof InvalidInputError || view.say(errorMessage(error)));
    isStopping = true;
  };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  try {
    return await client.follow(await starting, view);
  } finally {
    view.close();
  }
}

function exitCodeOf({ batchStatus, returnCode }: JobReport, options: JobOptions): number {
  // An exit code is one byte, and 256 must not read as success.
  if (options.returnCode && returnCode !== null) return Math.min(returnCode, HIGHEST_EXIT_CODE);
  if (batchStatus === 'COMPLETED') return 0;
  return batchStatus === 'STOPPED' ? 3 : 1;
}
