import { withClient } from '../open-client.js';
import type { StateOptions } from '../options.js';
import { printable, printJson } from '../output.js';
import type { SchedulerClient } from './scheduler-client.js';

type Command = <Result>(
  options: StateOptions,
  act: (scheduler: SchedulerClient) => Promise<Result>,
  describe: (result: Result) => string,
) => Promise<void>;

const command =
  (createsHome: boolean): Command =>
  async (options, act, describe) => {
    const setup = createsHome ? {} : undefined;
    const result = await withClient(options, async (client) => act(await client.scheduler()), setup);
    if (options.json) printJson(result);
    else console.log(printable(describe(result)));
  };

/** Prints the result, as JSON or as `describe` words it. */
export const withScheduler = command(false);

/** The same, for what must be kept even if there is no repository yet. */
export const addToScheduler = command(true);

export const removed = async (name: string, removal: Promise<void>) => removal.then(() => ({ name, removed: true }));
