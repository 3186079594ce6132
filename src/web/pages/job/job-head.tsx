import { ActionButtons } from '../../actions/action-buttons.js';
import type { JobAction } from '../../actions/job-actions.js';
import type { JobActivity } from '../../api/types.js';
import { go, jobLink, link } from '../../app/router.js';
import { duration, elapsed, serverName } from '../../ui/format.js';
import { Facts, useTitle } from '../../ui/layout.js';
import { lookOf, Status } from '../../ui/status.js';
import { Time } from '../../ui/time.js';
import type { JobView } from './job-view.js';

export function JobHead({ job, execution, definition, activity }: JobView & { activity: JobActivity | undefined }) {
  const { instanceId, jobName, topInstanceId, earlierExecutions } = job;
  const { batchStatus, exitStatus, serverId, deadline, executionId } = execution;
  const ms = elapsed(execution, Date.now());
  useTitle(`${lookOf(job).label}: ${jobName} #${instanceId}`);
  const onDone = ({ verb }: JobAction) => verb === 'Purge' && go(link('/jobs'), { replace: true });
  return (
    <>
      <div class="page-head">
        <div class="row">
          <h1>
            {jobName} <span class="muted">#{instanceId}</span>
          </h1>
          <span role="status" aria-label="State">
            <Status of={execution} />
          </span>
        </div>
        {activity?.mayControl && execution === job && <ActionButtons jobs={[job]} onDone={onDone} />}
      </div>
      <Facts
        of={{
          Application: definition.data?.application,
          'Sub-job of': topInstanceId !== null && <a href={jobLink(topInstanceId)}>#{topInstanceId}</a>,
          Started: execution.startTime && <Time at={execution.startTime} />,
          Ended: execution.endTime && <Time at={execution.endTime} />,
          Duration: ms !== null && duration(ms),
          Deadline: deadline && <Time at={deadline.time} />,
          Server: serverId && <span title={serverId}>{serverName(serverId)}</span>,
          'Exit status': exitStatus !== batchStatus && exitStatus,
          'Return code': execution.returnCode,
          Execution:
            earlierExecutions.length === 0 ? (
              executionId
            ) : (
              <a href={jobLink(instanceId, 'history')}>
                {executionId}, one of {earlierExecutions.length + 1}
              </a>
            ),
        }}
      />
    </>
  );
}
