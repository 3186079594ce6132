import type { Pace } from '../../engine/execution-control.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import { compileTimetable, describePace } from '../../operator/workload/timetable.js';
import type { Tables } from '../../repository/schema.js';
import { allPacing, loadOfClasses } from '../../repository/workload/pacing.js';
import { keepLooking, type Tell } from './repeat.js';

const POLL_MS = 500;

/** A class's limit, and what that leaves for each of its steps and partitions. */
type Paces = ReadonlyMap<string, { readonly whole: Pace; readonly share: Pace }>;

/** Brings each service class's pace to the work that runs here. All of that shares one look at the repository. */
export class PaceKeeper {
  readonly #tables: Tables;
  #latest: { readonly at: number; readonly paces: Promise<Paces> } | undefined;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  /** Resolves once `apply` has the pace to start at, if there is one. */
  follow(serviceClass: string, tell: Tell, apply: (pace: Pace | undefined) => void) {
    let [told, applied] = [describePace(undefined), describePace(undefined)];
    this.#latest = undefined;
    return keepLooking('pace', POLL_MS, tell, async () => {
      const { whole, share } = (await this.#paces()).get(serviceClass) ?? {};
      if (describePace(share) !== applied) apply(share);
      if (describePace(whole) !== told) tell(workloadMessages.paced(serviceClass, describePace(whole)));
      [told, applied] = [describePace(whole), describePace(share)];
    });
  }

  #paces(): Promise<Paces> {
    const at = performance.now();
    if (!this.#latest || at - this.#latest.at > POLL_MS / 2) this.#latest = { at, paces: this.#read() };
    return this.#latest.paces;
  }

  async #read(): Promise<Paces> {
    const limits = [...(await allPacing(this.#tables))].flatMap(([name, timetable]) => {
      const whole = compileTimetable(timetable)(Date.now());
      return whole ? [{ name, whole }] : [];
    });
    const loads = limits.some(({ whole }) => whole.rate) ? await loadOfClasses(this.#tables) : undefined;
    return new Map(
      limits.map(({ name, whole }) => {
        const rate = whole.rate && whole.rate / (loads?.get(name)?.threads || 1);
        return [name, { whole, share: { ...whole, rate } }];
      }),
    );
  }
}
