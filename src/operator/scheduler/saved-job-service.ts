import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import {
  allSavedJobs,
  deleteSavedJob,
  insertSavedJob,
  type SavedJob,
  updateSavedJob,
} from '../../repository/scheduler/saved-jobs.js';
import type { Tables } from '../../repository/schema.js';
import { type Caller, maySubmit, requireRole } from '../access.js';
import { asAdministrator } from '../audit.js';
import { BatchRuntimeException, JobSecurityException } from '../errors.js';
import { checkedText, type JobRequest, requireSavedJob } from './job-request.js';
import { checkName } from './names.js';

export interface SavedJobSummary extends Omit<SavedJob, 'jobXml' | 'savedTime'> {
  readonly savedTime: string;
}

export interface SavedJobReport extends SavedJobSummary {
  readonly jobXml: string | null;
}

export interface JobToSave extends Omit<JobRequest, 'savedJob' | 'parameters'> {
  readonly replace?: boolean;
}

const inJson = <Saved extends { savedTime: Date }>(saved: Saved) => ({
  ...saved,
  savedTime: saved.savedTime.toISOString(),
});

/** Job definitions kept in the repository by name. A job copies the text when it is submitted. */
export class SavedJobService {
  readonly #tables: Tables;
  readonly #caller: Caller;

  constructor(tables: Tables, caller: Caller) {
    this.#tables = tables;
    this.#caller = caller;
  }

  async list(): Promise<SavedJobSummary[]> {
    requireRole(this.#caller);
    return (await allSavedJobs(this.#tables)).map(inJson);
  }

  async find(name: string): Promise<SavedJobReport> {
    if (!maySubmit(this.#caller))
      throw new JobSecurityException(schedulerMessages.submittersOnly(this.#caller.name, "read a saved job's text"));
    return inJson(await requireSavedJob(this.#tables, name));
  }

  save(name: string, { application, job, jobXml, replace }: JobToSave): Promise<SavedJobReport> {
    return asAdministrator(
      this.#tables,
      this.#caller,
      { action: 'save job', subject: `saved job ${name}` },
      async () => {
        checkName('saved job', name);
        if ((job === undefined) === (jobXml === undefined))
          throw new InvalidInputError(schedulerMessages.oneJob('"job" or "jobXml"'));
        if (job !== undefined && application === undefined)
          throw new InvalidInputError(schedulerMessages.needsApplication(job));
        const saved = {
          name,
          application: application ?? null,
          job: job ?? null,
          jobXml: jobXml === undefined ? null : await checkedText(jobXml, name),
          savedBy: this.#caller.name,
          savedTime: new Date(),
        };
        const isSaved =
          (await insertSavedJob(this.#tables, saved)) || (replace && (await updateSavedJob(this.#tables, saved)));
        if (!isSaved) throw new BatchRuntimeException(schedulerMessages.nameTaken('saved job', name));
        return inJson(saved);
      },
    );
  }

  remove(name: string): Promise<void> {
    const what = { action: 'remove saved job', subject: `saved job ${name}` };
    return asAdministrator(this.#tables, this.#caller, what, async () => {
      await requireSavedJob(this.#tables, name);
      await deleteSavedJob(this.#tables, name);
    });
  }
}
