import type { Command } from 'commander';
import type { ControlRequest } from '../../engine/execution-control.js';
import type { JobReport } from '../../operator/reports.js';
import { instanceArgument, type NamedInstance, withInstance } from '../instance-argument.js';
import { commandFor } from '../job-text.js';
import { type StateOptions, wholeNumber, withStateOptions } from '../options.js';
import { printJson } from '../output.js';

interface ControlOptions extends StateOptions {
  readonly wait?: boolean;
  readonly force?: boolean;
  readonly seconds?: number;
}

const SUMMARIES: Record<Exclude<ControlRequest, 'forcedCancel'>, string> = {
  stop: 'end a running job at its next checkpoint',
  cancel: 'end a running job now, rolling back its open chunk',
  suspend: 'hold a running job at its next checkpoint',
  resume: 'let a suspended job go on',
};

export function addControlCommands(program: Command): void {
  const onInstance = (name: string, summary: string) =>
    withStateOptions(program.command(name)).description(summary).addArgument(instanceArgument());

  for (const [request, summary] of Object.entries(SUMMARIES) as [ControlRequest, string][]) {
    const command = onInstance(request, summary);
    if (request === 'stop' || request === 'cancel') command.option('--wait', 'return only when the job has ended');
    if (request === 'cancel') command.option('--force', "kill the job's processes at once");
    if (request === 'suspend')
      command.option('--seconds <n>', 'resume by itself after being held this long', wholeNumber);
    command.action((named: NamedInstance, options: ControlOptions) =>
      withInstance(named, options, async (client, instanceId) => {
        const started = await client.control(instanceId, options.force ? 'forcedCancel' : request, options);
        printState(await (options.wait ? client.follow(started) : client.report(instanceId)), options);
      }),
    );
  }

  onInstance('abandon', 'give a job up, so that it can never be restarted').action(
    (named: NamedInstance, options: StateOptions) =>
      withInstance(named, options, async (client, instanceId) => {
        await client.abandon(instanceId);
        printState(await client.report(instanceId), options);
      }),
  );

  onInstance('purge', "delete a finished job's history, rejects and logs").action(
    (named: NamedInstance, options: StateOptions) =>
      withInstance(named, options, async (client, instanceId) => {
        await client.purge(instanceId);
        if (options.json) printJson({ instanceId, purged: true });
        else console.log(`Job instance ${instanceId} is purged.`);
      }),
  );
}

function printState(report: JobReport, options: StateOptions): void {
  if (options.json) {
    printJson(report);
    return;
  }
  console.log(`Job instance ${report.instanceId} is ${report.suspended ? 'suspended' : report.batchStatus}.`);
  if (report.restartable && report.batchStatus.startsWith('STOP'))
    console.log(`To resume: ${commandFor('restart', report, options)}`);
}
