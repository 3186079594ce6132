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
  const port = options.inspect === true ? DEBUG_PORT : options.inspect;
  const pool = new ServantPool(port === undefined ? [] : [`--inspect-wait=127.0.0.1:${port}`]);
  pool.warmUp();
  const local = { ...setup, pool, debugging: port !== undefined };
  const report = await withClient(options, (client) => watch(client, begin, options), local).finally(() =>
    pool.close(),
  );

  if (options.json) printJson(report);
  else console.log(describeExecution(report));
  const advice = setup.dryRun
    ? [report.error ?? [], 'This was a dry run: nothing was kept.'].flat()
    : adviceFor(report, options);
  for (const line of advice) console.error(line);
  process.exitCode = exitCodeOf(report, options);
}

async function watch(client: JobClient, begin: (client: JobClient) => Promise<ExecutionIds>, options: JobOptions) {
  const view = await LiveView.open(options);
  const started = await begin(client);
  let isStopping = false;
  const onSignal = (signal: NodeJS.Signals) => {
    // Only a person insists. A service manager or a closing terminal can send its signal twice.
    if (isStopping && signal !== 'SIGINT') return;
    if (!isStopping) view.say('Stopping at the next checkpoint. Press Ctrl-C again to end the job at once.');
    const request = isStopping ? client.interrupt(started) : client.control(started.instanceId, 'stop');
    // The job may have ended in the meantime, and then its end is the answer.
    request.catch(() => {});
    isStopping = true;
  };
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  try {
    return await client.follow(started, view);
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
