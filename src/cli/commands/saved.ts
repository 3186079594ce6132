import type { Command } from 'commander';
import { type StateOptions, withStateOptions } from '../options.js';
import { formatTable, formatTime } from '../output.js';
import { addToScheduler, removed, withScheduler } from '../scheduler/with-scheduler.js';

interface AddOptions extends StateOptions {
  readonly app?: string;
  readonly replace?: boolean;
}

export function addSavedCommand(program: Command): void {
  const saved = program.command('saved').description('keep job definitions in the repository, by name');
  const sub = (usage: string, summary: string) => withStateOptions(saved.command(usage)).description(summary);

  sub('list', 'list the saved jobs').action((options: StateOptions) =>
    withScheduler(
      options,
      ({ savedJobs }) => savedJobs.list(),
      (all) => {
        const rows = all.map(({ name, application, job, savedBy, savedTime }) => [
          name,
          application ?? '(any)',
          job ?? '(text)',
          savedBy,
          formatTime(savedTime),
        ]);
        return rows.length === 0
          ? 'No saved jobs.'
          : formatTable(['Name', 'Application', 'Job', 'Saved by', 'Time'], rows);
      },
    ),
  );

  sub('show <name>', "print a saved job's text").action((name: string, options: StateOptions) =>
    withScheduler(
      options,
      ({ savedJobs }) => savedJobs.find(name),
      ({ jobXml, job, application }) =>
        jobXml?.replaceAll('\r\n', '\n').trimEnd() ?? `It stands for job ${job} of application ${application}.`,
    ),
  );

  sub('add <name>', 'save a job, which then counts as deployed')
    .argument('<job>', 'a job XML file, or the name of a job in the application')
    .option('--app <name>', 'the only application that it may run in (default for a file: any)')
    .option('--replace', 'replace one that has this name')
    .addHelpText(
      'after',
      '\nExample:\n  zbatch saved add post jobs/post-daily.xml --app cards\n  zbatch submit --saved post',
    )
    .action((name: string, job: string, options: AddOptions) =>
      addToScheduler(
        options,
        async ({ savedJobs, requestFor }) => {
          const request = await requestFor(job, options.app);
          const isForAny = request.jobXml !== undefined && options.app === undefined;
          const application = isForAny ? undefined : request.application;
          return savedJobs.save(name, { ...request, application, replace: options.replace });
        },
        () => `Job ${name} is saved.`,
      ),
    );

  sub('remove <name>', 'remove a saved job').action((name: string, options: StateOptions) =>
    withScheduler(
      options,
      ({ savedJobs }) => removed(name, savedJobs.remove(name)),
      () => `The saved job ${name} is removed.`,
    ),
  );
}
