import type { Application, Items } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { link } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { Card } from '../../ui/layout.js';
import { Empty, Loaded } from '../../ui/states.js';
import { Table } from '../../ui/table.js';

export function DeployedJobs() {
  const { may } = useUser();
  const applications = useResource<Items<Application>>('/applications');
  const jobsOf = ({ name: application, jobs }: Application) => (
    <div class="row links">
      {jobs.map((job) => (
        <a
          key={job}
          href={may.submit ? link('/submit', { application, job }) : link('/jobs', { application, name: job })}
        >
          {job}
        </a>
      ))}
    </div>
  );
  return (
    <Card title="Deployed jobs">
      <Loaded from={applications} what="the applications">
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="This server has no application">
              Put one in its <code>dropins</code> folder, or give <code>zbatch console</code> one with{' '}
              <code>--app</code>.
            </Empty>
          ) : (
            <Table<Application>
              label="Applications"
              rows={items}
              keyOf={({ name }) => name}
              columns={[
                { title: 'Application', kind: 'tight', cell: ({ name }) => <b>{name}</b> },
                { title: 'Jobs', kind: 'wide', cell: jobsOf },
              ]}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
