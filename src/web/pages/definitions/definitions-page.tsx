import { PageHead } from '../../ui/layout.js';
import { DeployedJobs } from './deployed-jobs.js';
import { JobClasses } from './job-classes.js';
import { SavedJobs } from './saved-jobs.js';

export function DefinitionsPage() {
  return (
    <>
      <PageHead title="Definitions" />
      <DeployedJobs />
      <SavedJobs />
      <JobClasses />
    </>
  );
}
