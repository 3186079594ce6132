import type { FunctionComponent } from 'preact';
import type { JobActivity, JobDefinition, JobReport } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { jobLink, link, place, wholeNumber } from '../../app/router.js';
import { count } from '../../ui/format.js';
import { PageHead } from '../../ui/layout.js';
import { Empty, Loaded } from '../../ui/states.js';
import { isRunning } from '../../ui/status.js';
import { DefinitionTab, ParametersTab } from './definition-tabs.js';
import { Failure } from './failure.js';
import { HistoryTab } from './history-tab.js';
import { JobHead } from './job-head.js';
import type { JobView } from './job-view.js';
import { LogTab } from './log/log-tab.js';
import { Notices } from './notices.js';
import { RejectsTab } from './rejects-tab.js';
import { StepsTab } from './steps-tab.js';

const TABS: readonly (readonly [path: string, title: string, FunctionComponent<JobView>])[] = [
  ['', 'Steps', StepsTab],
  ['log', 'Log', LogTab],
  ['rejects', 'Rejects', RejectsTab],
  ['parameters', 'Parameters', ParametersTab],
  ['definition', 'Definition', DefinitionTab],
  ['history', 'History', HistoryTab],
];

const RUNNING_MS = 1000;

/** Someone else may restart it. */
const ENDED_MS = 5000;

export function JobPage({ instanceId, tab }: { instanceId: number; tab: string }) {
  const path = `/jobs/${instanceId}`;
  const report = useResource<JobReport>(path, {
    everyMs: (job) => (isRunning(job.batchStatus) ? RUNNING_MS : ENDED_MS),
  });
  const version = report.data && `${report.data.executionId} ${report.data.batchStatus}`;
  const part = (name: string) => (report.data ? `${path}/${name}` : null);
  const activity = useResource<JobActivity>(part('activity'), {
    everyMs: ({ active }) => (active ? RUNNING_MS : undefined),
    version,
  }).data;
  const definition = useResource<JobDefinition>(part('definition'), { version });
  const chosen = wholeNumber(place.use().query.execution);

  if (report.error?.status === 404 || report.error?.status === 403)
    return (
      <>
        <PageHead title={`Job #${instanceId}`} />
        <Empty title={report.error.status === 404 ? 'There is no such job' : 'You may not see this job'}>
          {report.error.status === 404 ? 'It may have been purged.' : report.error.message}{' '}
          <a href={link('/jobs')}>Search the jobs</a>
        </Empty>
      </>
    );

  return (
    <Loaded from={report} what="the job">
      {(job) => {
        const earlier = job.earlierExecutions.find(({ executionId }) => executionId === chosen);
        const rejects = activity?.rejects ?? 0;
        const view: JobView = {
          job,
          rejectCount: rejects,
          execution: earlier ?? job,
          definition,
          pin: { execution: earlier?.executionId },
        };
        const [shown, , Tab = StepsTab] = TABS.find(([each]) => each === tab) ?? [''];

        return (
          <>
            <JobHead {...view} activity={activity} />
            <Failure {...view} />
            <Notices {...view} active={earlier ? null : (activity?.active ?? null)} />
            <nav class="tabs" aria-label="This job">
              {TABS.map(([each, title]) => (
                <a
                  key={each}
                  href={jobLink(instanceId, each, view.pin)}
                  aria-current={each === shown ? 'page' : undefined}
                >
                  {title} {each === 'rejects' && rejects > 0 && <span class="badge warn">{count(rejects)}</span>}
                </a>
              ))}
            </nav>
            <Tab {...view} />
          </>
        );
      }}
    </Loaded>
  );
}
