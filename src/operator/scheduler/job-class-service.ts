import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import { InvalidInputError } from '../../messages/errors.js';
import { transact } from '../../repository/dialect/transact.js';
import {
  type ClassLimits,
  DEFAULT_CLASS,
  deleteJobClass,
  type JobClass,
  JobClasses,
  LIMIT_NAMES,
  setJobClass,
} from '../../repository/scheduler/job-classes.js';
import { contenders } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { type Caller, requireRole } from '../access.js';
import { asAdministrator } from '../audit.js';
import { checkName, noSuch } from './names.js';

export const HIGHEST_LIMIT = 2 ** 31 - 1;

export interface JobClassReport extends JobClass {
  readonly running: number;
  readonly waiting: number;
}

/** Classes are kept in the repository, so that all its servers obey the same limits at once. */
export class JobClassService {
  readonly #tables: Tables;
  readonly #caller: Caller;

  constructor(tables: Tables, caller: Caller) {
    this.#tables = tables;
    this.#caller = caller;
  }

  /** Default is always there, and comes first. */
  async list(): Promise<JobClassReport[]> {
    requireRole(this.#caller);
    const [classes, jobs] = [await JobClasses.of(this.#tables), await contenders(this.#tables)];
    const names = new Set([DEFAULT_CLASS, ...classes.defined.map(({ name }) => name)]);
    return Array.from(names, (name) => {
      const members = jobs.filter(({ terms }) => classes.governing(terms.jobClass).name === name);
      const running = members.filter(({ isAdmitted }) => isAdmitted).length;
      return { ...classes.governing(name), running, waiting: members.length - running };
    });
  }

  /** Makes the class if it is new. Limits that are left out stay as they are. */
  set(name: string, limits: Partial<ClassLimits>): Promise<JobClassReport> {
    const given = LIMIT_NAMES.filter((limit) => limits[limit] !== undefined);
    const subject = [`job class ${name}`, ...given.map((limit) => `${limit}=${limits[limit] ?? 'none'}`)].join(' ');
    return asAdministrator(this.#tables, this.#caller, { action: 'set job class', subject }, async () => {
      checkName('job class', name);
      for (const limit of given) {
        const value = limits[limit] ?? 1;
        if (!Number.isInteger(value) || value < 1 || value > HIGHEST_LIMIT)
          throw new InvalidInputError(schedulerMessages.badLimit(limit, HIGHEST_LIMIT));
      }
      await transact(this.#tables, (tx) => setJobClass(tx, name, limits), { isIdempotent: true });
      const all = await this.list();
      return all.find((report) => report.name === name) ?? Promise.reject(noSuch('job class', name, all));
    });
  }

  /** Its jobs are then in Default. Default itself only loses its limits. */
  remove(name: string): Promise<void> {
    const what = { action: 'remove job class', subject: `job class ${name}` };
    return asAdministrator(this.#tables, this.#caller, what, async () => {
      const isRemoved = await deleteJobClass(this.#tables, checkName('job class', name));
      if (!isRemoved && name !== DEFAULT_CLASS) throw noSuch('job class', name, await this.list());
    });
  }
}
