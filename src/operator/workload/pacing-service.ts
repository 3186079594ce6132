import { workloadMessages } from '../../messages/catalogue/workload.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import type { Tables } from '../../repository/schema.js';
import { asClassName } from '../../repository/workload/classes.js';
import { allPacing, deletePacing, loadOfClasses, setPacing, type Timetable } from '../../repository/workload/pacing.js';
import { type Caller, requireRole } from '../access.js';
import { asAdministrator } from '../audit.js';
import { NoSuchEntryException } from '../errors.js';
import { compileTimetable, describePace } from './timetable.js';

export interface PacingReport {
  readonly serviceClass: string;
  readonly rules: readonly string[];
  readonly timeZone: string | null;
  /** The limit at this moment. */
  readonly now: string;
  readonly running: number;
}

export function checkClassName(text: string): string {
  const name = asClassName(text);
  if (name === undefined) throw new InvalidInputError(workloadMessages.badClassName(text.slice(0, 40)));
  return name;
}

function reportOf(serviceClass: string, timetable: Timetable | undefined, running = 0): PacingReport {
  const now = describePace(timetable && compileTimetable(timetable)(Date.now()));
  return { serviceClass, rules: timetable?.rules ?? [], timeZone: timetable?.timeZone ?? null, now, running };
}

/** Pacing is kept in the repository, so a change reaches the running jobs of all its servers. */
export class PacingService {
  readonly #tables: Tables;
  readonly #caller: Caller;

  constructor(tables: Tables, caller: Caller) {
    this.#tables = tables;
    this.#caller = caller;
  }

  /** The service classes that are paced, or have running jobs. */
  async list(): Promise<PacingReport[]> {
    requireRole(this.#caller);
    const [pacing, loads] = [await allPacing(this.#tables), await loadOfClasses(this.#tables)];
    const names = [...new Set([...pacing.keys(), ...loads.keys()])].sort();
    return names.map((name) => reportOf(name, pacing.get(name), loads.get(name)?.jobs));
  }

  set(serviceClass: string, { rules, timeZone }: Timetable): Promise<PacingReport> {
    const what = { action: 'set pacing', subject: `service class ${serviceClass}: ${rules.join('; ')} (${timeZone})` };
    return asAdministrator(this.#tables, this.#caller, what, async () => {
      const name = checkClassName(serviceClass);
      const report = reportOf(name, { rules, timeZone }, (await loadOfClasses(this.#tables)).get(name)?.jobs);
      await setPacing(this.#tables, name, { rules, timeZone });
      return report;
    });
  }

  remove(serviceClass: string): Promise<void> {
    const what = { action: 'remove pacing', subject: `service class ${serviceClass}` };
    return asAdministrator(this.#tables, this.#caller, what, async () => {
      const name = checkClassName(serviceClass);
      if (await deletePacing(this.#tables, name)) return;
      const paced = [...(await allPacing(this.#tables)).keys()];
      throw new NoSuchEntryException(workloadMessages.noPacing(name, didYouMean(name, paced)));
    });
  }
}
