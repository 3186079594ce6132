// Every option, and the actions that take it. The checks and the help both come from here.

export type Program = 'batchManager' | 'batchManagerZos';

const ACTIONS = {
  ping: 'Check that the server answers, and show whom it takes you for.',
  submit: 'Submit a job.',
  stop: 'Stop a job.',
  restart: 'Restart a stopped or failed job.',
  status: "Show a job's instance and executions.",
  getJobLog: "Fetch a job's log.",
  listJobs: 'List job instances.',
  purge: "Delete finished jobs' history and logs.",
} as const;

export type Action = keyof typeof ACTIONS;

interface Option {
  readonly actions: readonly Action[];
  readonly about: string;
  /** What stands after the `=`. A flag has none. */
  readonly value?: string;
  readonly only?: Program;
}

const ALL = Object.keys(ACTIONS) as Action[];
const STARTING = ['submit', 'restart'] as const;
const WAITING = [...STARTING, 'stop'] as const;
const ON_ONE_JOB = ['restart', 'stop', 'status', 'getJobLog'] as const;
const SEARCHING = ['listJobs', 'purge'] as const;

const option = (actions: readonly Action[], value: string, about: string): Option => ({ actions, value, about });
const flag = (actions: readonly Action[], about: string): Option => ({ actions, about });
const overHttps = (plain: Option): Option => ({ ...plain, only: 'batchManager' });
const local = (plain: Option): Option => ({ ...plain, only: 'batchManagerZos' });

/** What batchManagerZos says in their place. */
const LOCAL_WORDING: Readonly<Record<string, Partial<Option>>> = {
  batchManager: { value: 'GROUP+NAME2+NAME3', about: "The three-part name of the server's local adapter. Required." },
  pollingInterval_s: { about: 'How often --verbose reports (default: 30). The wait ends when the job does.' },
};

export const OPTIONS = {
  batchManager: option(
    ALL,
    'HOST:PORT,...',
    'The HTTPS port of a server, and others to fall back on. Default: $ZBATCH_SERVER.',
  ),
  user: overHttps(option(ALL, 'NAME', 'Whom to sign in as (default: $ZBATCH_USER).')),
  password: overHttps(option(ALL, 'PASSWORD', 'The default is $ZBATCH_PASSWORD, or else it is asked for.')),
  tokenFile: overHttps(
    option(ALL, 'FILE', 'The token of a server with no user registry (default: $ZBATCH_TOKEN_FILE).'),
  ),
  ca: overHttps(
    option(ALL, 'FILE', 'The certificates to trust, in PEM (default: $ZBATCH_CA, or the trust store in $JVM_ARGS).'),
  ),
  trustSslCertificates: overHttps(flag(ALL, "Do not verify the server's certificate.")),
  controlPropertiesFile: option(ALL, 'FILE,...', 'Files of further options, one to a line.'),
  httpTimeout_s: option(ALL, 'SECONDS', 'How long a server may be silent (default: 30).'),
  jclExitCodes: local(flag(ALL, 'Exit with 0 to 15, which survive BPXBATCH. 0 is success or COMPLETED.')),

  applicationName: option(['submit'], 'NAME', 'The application. This or --moduleName is required.'),
  moduleName: option(['submit'], 'NAME', 'The module, such as Payroll.war.'),
  componentName: option(['submit'], 'NAME', 'The component within the module.'),
  jobXMLName: option(['submit'], 'NAME', 'A job of the application. This or --jobXMLFile is required.'),
  jobXMLFile: option(['submit'], 'FILE', 'Job XML to send with the request.'),
  restartTokenFile: option(['submit'], 'FILE', 'Remembers the job, so that the same command restarts it if it fails.'),

  jobInstanceId: option(
    [...ON_ONE_JOB, ...SEARCHING],
    'ID',
    'The instance. A search also takes 7,9 or 7:20, >7 or <7.',
  ),
  jobExecutionId: option(ON_ONE_JOB, 'ID', 'The execution, in place of --jobInstanceId.'),
  reusePreviousParams: flag(['restart'], "Keep those of the last execution's parameters that are not given anew."),
  jobParameter: option(STARTING, 'NAME=VALUE', 'A job parameter. Repeat for more.'),
  jobParametersFile: option(STARTING, 'FILE,...', 'Properties files of job parameters.'),
  jobPropertiesFile: option(STARTING, 'FILE,...', 'Another name for --jobParametersFile.'),

  wait: flag(WAITING, 'Wait for the job to end, and exit with the code of its batch status.'),
  pollingInterval_s: option(WAITING, 'SECONDS', 'How often to ask Liberty (default: 30). zbatch answers at the end.'),
  getJobLog: flag(WAITING, 'With --wait: print the job log at the end.'),
  returnExitStatus: flag(WAITING, "With --wait: exit with the number that the job's exit status begins with."),
  stopOnShutdown: flag(STARTING, 'With --wait: stop the job if this command is ended by a signal.'),
  queueManagerName: local(
    option(WAITING, 'NAME', "With --wait: wait for the job's final event on this queue manager."),
  ),
  verbose: flag(WAITING, 'Print the options, the parameters and each poll.'),

  type: option(['getJobLog'], 'text|zip', 'The form of the log (default: text).'),
  outputFile: option(
    ['getJobLog'],
    'FILE',
    "The default is standard output for text, and the server's name for a zip.",
  ),

  createTime: option(SEARCHING, 'DAYS', 'Such as 2026-01-24, 2026-01-01:2026-01-31, >3d or <3d.'),
  instanceState: option(SEARCHING, 'STATE,...', 'Such as COMPLETED,FAILED.'),
  exitStatus: option(SEARCHING, 'TEXT', '* stands for any text.'),
  page: option(SEARCHING, 'NUMBER', 'The page of results, from 0.'),
  pageSize: option(SEARCHING, 'NUMBER', 'Instances on a page (default: 50).'),
  purgeJobStoreOnly: flag(['purge'], 'Leave the log files.'),
};

export type OptionName = keyof typeof OPTIONS;

export const actionsOf = (program: Program): Action[] =>
  ALL.filter((action) => action !== 'ping' || program === 'batchManagerZos');

export const optionsOf = (program: Program, action: Action): OptionName[] =>
  (Object.keys(OPTIONS) as OptionName[]).filter((name) => {
    const { actions, only = program } = OPTIONS[name];
    return actions.includes(action) && only === program;
  });

export function helpFor(program: Program, action: Action | undefined): string {
  if (action === undefined) {
    const lines = actionsOf(program).map((name) => `  ${name.padEnd(11)}${ACTIONS[name]}`);
    const usage = `Usage: ${program} {help|${actionsOf(program).join('|')}} [options]`;
    return [usage, '', ...lines, '', `For the options of one: ${program} help ACTION`].join('\n');
  }
  const lines = optionsOf(program, action).map((name) => {
    const { value, about } = { ...OPTIONS[name], ...(program === 'batchManagerZos' && LOCAL_WORDING[name]) };
    return `  --${name}${value ? `=${value}` : ''}\n      ${about}`;
  });
  return [`Usage: ${program} ${action} [options]`, '', ACTIONS[action], '', ...lines].join('\n');
}
