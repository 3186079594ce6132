import type { FunctionComponent } from 'preact';
import { DefinitionsPage } from '../pages/definitions/definitions-page.js';
import { ExecutorsPage } from '../pages/executors/executors-page.js';
import { JobPage } from '../pages/job/job-page.js';
import { JobsPage } from '../pages/jobs/jobs-page.js';
import { OverviewPage } from '../pages/overview/overview-page.js';
import { SchedulesPage } from '../pages/schedules/schedules-page.js';
import { SubmitPage } from '../pages/submit/submit-page.js';
import { UsagePage } from '../pages/usage/usage-page.js';
import { PageHead } from '../ui/layout.js';
import { Empty } from '../ui/states.js';
import { link, place } from './router.js';

const PAGES: Record<string, FunctionComponent> = {
  '/': OverviewPage,
  '/jobs': JobsPage,
  '/submit': SubmitPage,
  '/schedules': SchedulesPage,
  '/definitions': DefinitionsPage,
  '/executors': ExecutorsPage,
  '/usage': UsagePage,
};

export function Page() {
  const { path } = place.use();
  const [, instanceId, tab = ''] = /^\/jobs\/(\d{1,15})(?:\/([a-z-]+))?$/.exec(path) ?? [];
  if (instanceId) return <JobPage instanceId={Number(instanceId)} tab={tab} />;
  const Found = PAGES[path] ?? NoSuchPage;
  return <Found />;
}

function NoSuchPage() {
  return (
    <>
      <PageHead title="No such page" />
      <Empty title="The console has nothing at this address">
        Go to <a href={link('/')}>the overview</a>.
      </Empty>
    </>
  );
}
