import type { Tables } from '../schema.js';
import type { JobClassTable } from './schema.js';

export const DEFAULT_CLASS = 'Default';

/** Under Compute Grid's names, and in its units. */
export const CLASS_LIMITS = {
  maxConcurrentJob: 'jobs that run at once, on all servers together',
  maxExecutionTime: 'seconds after which a job is cancelled',
  maxClassSpace: 'megabytes of job logs that are kept',
  maxFileAge: 'days for which a job log is kept',
  maxJob: 'finished jobs that are kept',
  maxJobAge: 'days for which a finished job is kept',
} as const;

export type LimitName = keyof typeof CLASS_LIMITS;

export const LIMIT_NAMES = Object.keys(CLASS_LIMITS) as LimitName[];

/** Null is no limit. */
export type ClassLimits = Readonly<Record<LimitName, number | null>>;

export interface JobClass extends ClassLimits {
  readonly name: string;
}

const columnOf = (limit: LimitName) => limit.toUpperCase() as Uppercase<LimitName>;

function classOf(name: string, row?: JobClassTable): JobClass {
  const limits = Object.fromEntries(LIMIT_NAMES.map((limit) => [limit, row?.[columnOf(limit)] ?? null]));
  return { name, ...(limits as ClassLimits) };
}

export class JobClasses {
  readonly defined: readonly JobClass[];

  static async of(tables: Tables): Promise<JobClasses> {
    const rows = await tables.selectFrom('JOBCLASS').selectAll().orderBy('NAME').execute();
    return new JobClasses(rows.map((row) => classOf(row.NAME, row)));
  }

  private constructor(defined: readonly JobClass[]) {
    this.defined = defined;
  }

  find(name: string): JobClass | undefined {
    return this.defined.find((defined) => defined.name === name);
  }

  /** A name that is not defined means Default, so that a misspelt one escapes no limit. */
  governing(name: string): JobClass {
    return this.find(name) ?? this.find(DEFAULT_CLASS) ?? classOf(DEFAULT_CLASS);
  }
}

/** Limits that are left out stay as they are. */
export async function setJobClass(tables: Tables, name: string, limits: Partial<ClassLimits>): Promise<void> {
  const insert = tables.insertInto('JOBCLASS').values({ NAME: name });
  await insert.onConflict((conflict) => conflict.doNothing()).execute();
  const changes = LIMIT_NAMES.flatMap((limit) =>
    limits[limit] === undefined ? [] : [[columnOf(limit), limits[limit]]],
  );
  if (changes.length === 0) return;
  await tables.updateTable('JOBCLASS').set(Object.fromEntries(changes)).where('NAME', '=', name).execute();
}

export async function deleteJobClass(tables: Tables, name: string): Promise<boolean> {
  return (await tables.deleteFrom('JOBCLASS').where('NAME', '=', name).executeTakeFirst()).numDeletedRows === 1n;
}
