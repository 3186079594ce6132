import { onTestFinished } from 'vitest';
import { parallelJobManagerContext, subJobContext } from '../../src/index.js';
import { administrator } from '../../src/operator/access.js';
import { BatchService } from '../../src/operator/batch-service.js';
import { jobReport } from '../../src/operator/reports.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { InProcessLauncher } from '../../src/testing/in-process-launcher.js';
import { eventually } from './eventually.js';
import { tempFolder } from './folders.js';
import { CHECKPOINTED, every, jobStep, props, results, SUMMED, v, xjcl } from './xjcl.js';

export const WSSPI = 'com.ibm.wsspi.batch.parallel';
export const AT_ONCE = 'com.ibm.ws.batch.parallel.MAXIMUM_CONCURRENT_SUBJOBS';

const CLASSES = { parameterizer: 'Split', synchronization: 'Sync', subjobcollector: 'Collect', subjobanalyzer: 'Sum' };

export const run = (more = {}, attributes = '') =>
  `<run instances="multiple" ${attributes}>${props({
    ...Object.fromEntries(
      Object.entries(CLASSES).map(([kind, name]) => [`com.ibm.websphere.batch.parallel.${kind}`, name]),
    ),
    ...more,
  })}</run>`;

export const workStep = (name = 'work', ...parts: string[]) =>
  jobStep(name, 'Work', CHECKPOINTED, SUMMED, props({ part: v('part') }), ...parts);

export const runForm = (more = {}, attributes = '') => xjcl(run(more, attributes), every(2), results(), workStep());

export const topJob61 = (more = {}) =>
  `<job name="Nightly" default-application-name="ParallelJobManager"><job-step name="manage">
    <jndi-name>ejb/ParallelJobManager</jndi-name>${props({ [` ${WSSPI}.subjob.name`]: 'part', ...more })}
  </job-step></job>`;

export const subJob61 = (name = v('jobname'), application = 'app') =>
  `<job name="${name}" default-application-name="${application}">${every(2)}${results()}${workStep()}</job>`;

/** A promise, and the function that resolves it. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

/**
 * Three sub-jobs, A to C, each do records 1 to 4 and commit every two. The collector sends the records since the last
 * checkpoint, and the analyzer gathers them in its context. `hooks` are called by the methods of the same names.
 */
function application(calls: string[], hooks) {
  const noted = (name: string, ...given: unknown[]) => calls.push([name, ...given].join(' '));
  const artifacts = {
    Split: (context) => ({
      parameterize(...given) {
        noted('parameterize');
        const subJobProperties = ['A', 'B', 'C'].map((part) => ({ part }));
        return hooks.parameterize?.(...given, context) ?? { subJobCount: 3, subJobProperties };
      },
    }),
    Sync: (context) =>
      Object.fromEntries(
        ['begin', 'beforeCompletion', 'rollBack', 'afterCompletion'].map((name) => [
          name,
          (txId, ...more) => noted(name, ...more) && hooks[name]?.(txId, ...more, context),
        ]),
      ),
    Sum(context) {
      const shared = parallelJobManagerContext<string[]>(context);
      return {
        async analyze(...given) {
          shared.setUserData([...(shared.getUserData() ?? []), ...given[3]]);
          noted('analyze', given[3]);
          await hooks.analyze?.(...given, context);
        },
        analyzeReturnCode: (...given) => noted('end', given[2], given[3]) && hooks.analyzeReturnCode?.(...given),
        ...(hooks.getReturnCode && { getReturnCode: hooks.getReturnCode }),
      };
    },
    Collect: (context) => ({
      collect(...given) {
        hooks.collect?.(...given);
        const records = subJobContext(context).getUserData();
        subJobContext(context).setUserData(null);
        return records;
      },
    }),
    Work(context) {
      const { step, properties } = context;
      return {
        createJobStep: () => hooks.createJobStep?.(properties.part, context),
        async processJobStep() {
          if (step.persistentUserData === 4) return 'STEP_COMPLETE';
          const record = `${properties.part}${++step.persistentUserData}`;
          const shared = subJobContext<string[]>(context);
          shared.setUserData([...(shared.getUserData() ?? []), record]);
          return (await hooks.record?.(record, context)) ?? 'STEP_CONTINUE';
        },
        destroyJobStep: () => hooks.returnCode?.(properties.part),
      };
    },
  };
  return {
    artifacts: {
      ...artifacts,
      'spi.parallel.Parameterizer': artifacts.Split,
      'spi.parallel.logicalTX.Synchronization': artifacts.Sync,
      'spi.parallel.SubJobCollector': artifacts.Collect,
      'spi.parallel.SubJobAnalyzer': artifacts.Sum,
      ...hooks.artifacts,
    },
  };
}

export const ALL_RECORDS = ['A', 'B', 'C'].flatMap((part) => [1, 2, 3, 4].map((number) => part + number));

/** A parallel job in this process, on a repository in memory. */
export async function parallelJob(hooks = {}, jobXml = runForm(), saved?: string) {
  const folder = tempFolder();
  const repository = await openRepository('sqlite::memory:');
  const calls: string[] = [];
  const trial = { options: { dataSources: {}, systemProperties: {} }, adapt: (same) => same, log: [], errors: [] };
  const launcher = new InProcessLauncher(repository, application(calls, hooks), trial);
  const service = new BatchService(repository.tables, launcher, administrator('operator'));
  onTestFinished(() => repository.close());
  if (saved) await (await service.scheduler()).savedJobs.save('part', { jobXml: saved });
  const place = { appName: 'app', appFolder: folder, workFolder: folder, deployed: true };
  const source = { ...place, jobXmlName: null, jobFile: null, jobXml };
  const top = { instanceId: 1 };

  const report = (instanceId = 1) => jobReport(service, instanceId);
  const states = async () => {
    const { lifeCycle, subJobs } = await report();
    return [lifeCycle, ...subJobs.map((subJob) => subJob.lifeCycle)].map(({ state }) => state);
  };
  const ended = async () => service.waitFor((await service.newestExecution(1)).executionId).then(() => report());
  const start = (parameters = {}, more = {}) => service.submit({ source, parameters, ...more });
  return {
    service,
    source,
    folder,
    tables: repository.tables,
    calls,
    log: trial.log,
    start,
    ended,
    report,
    states,
    run: (parameters = {}) => start(parameters).then(ended),
    restart: (parameters = {}) => service.restart(top, { parameters, keepParameters: true }).then(ended),
    ask: (request) => service.control(top, request),
    becomes: (...wanted: string[]) => eventually(states, (now) => now.join() === wanted.join()),
    /** The calls of the Parameterizer and the Synchronization since this was last asked. */
    synchronized: () => calls.splice(0).filter((call) => !/^(analyze|end) /.test(call)),
    /** What the analyzer's context holds, as saved. */
    gathered: async () => (await service.steps((await report()).executionId)).at(-1).persistentUserData?.toSorted(),
  };
}
