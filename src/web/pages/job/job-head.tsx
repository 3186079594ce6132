import { ActionButtons } from '../../actions/action-buttons.js';
import type { JobAction } from '../../actions/job-actions.js';
import { serverNow } from '../../api/server-clock.js';
import type { JobActivity } from '../../api/types.js';
import { go, jobLink, link } from '../../app/router.js';
import { duration, elapsed, serverName } from '../../ui/format.js';
import { nameOf, titleOf } from '../../ui/job-link.js';
import { Facts, useTitle } from '../../ui/layout.js';
import { lookOf, Status } from '../../ui/status.js';
import { Time } from '../../ui/time.js';
import type { JobView } from './job-view.js';

export function JobHead({ job, execution, definition, activity }: JobView & { activity: JobActivity | undefined }) {
  const { instanceId, topInstanceId, earlierExecutions } = job;
  const named = { ...job, jobXmlName: activity?.job.jobXmlName };
  const { batchStatus, exitStatus, serverId, deadline, executionId } = execution;
  // An enterprise scheduler knows an xJCL job by these.
  const grid = definition.data?.language === 'xjcl' && execution === job ? job.lifeCycle : undefined;
  const ms = elapsed(execution, serverNow());
  useTitle(`${lookOf(job).label}: ${titleOf(named)}`);
  const onDone = ({ verb }: JobAction) => verb === 'Purge' && go(link('/jobs'), { replace: true });
  return (
    <>
      <div class="page-head">
        <div class="row">
          <h1>
            {nameOf(named)} <span class="muted">#{instanceId}</span>
          </h1>
          <span role="status" aria-label="State">
            <Status of={execution} />
          </span>
        </div>
        {activity?.mayControl && execution === job && <ActionButtons jobs={[named]} onDone={onDone} />}
      </div>
      <Facts
        of={{
          Application: activity?.job.application,
          Submitter: activity?.job.submitter,
          'Sub-job of': topInstanceId !== null && <a href={jobLink(topInstanceId)}>#{topInstanceId}</a>,
          Submitted: !execution.startTime && activity && <Time at={activity.job.createTime} />,
          Started: execution.startTime && <Time at={execution.startTime} />,
          Ended: execution.endTime && <Time at={execution.endTime} />,
          Duration: ms !== null && duration(ms),
          Deadline: deadline && <Time at={deadline.time} />,
          Server: serverId && <span title={serverId}>{serverName(serverId)}</span>,
          'Exit status': exitStatus !== batchStatus && exitStatus,
          'Job id': grid?.jobId,
          'Job state': grid?.state,
          'Return code': (grid ?? execution).returnCode,
          Execution:
            earlierExecutions.length === 0 ? (
              executionId
            ) : (
              <a href={jobLink(instanceId, 'history')}>
                {executionId} (see all {earlierExecutions.length + 1})
              </a>
            ),
        }}
      />
    </>
  );
}
