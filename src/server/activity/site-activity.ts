import type { Tables } from '../../repository/schema.js';
import { type Activity, type ActivitySource, ActivityWatch } from './activity-watch.js';

export interface ActivityListener {
  readonly wantsLog: boolean;
  hear(activity: Activity): void;
}

/** What the jobs of every server do. All listeners share one watch, and with no listener there is none. */
export class SiteActivity {
  readonly #tables: Tables;
  readonly #controller: ActivitySource;
  readonly #listeners = new Set<ActivityListener>();
  #watch: ActivityWatch | undefined;

  constructor(tables: Tables, controller: ActivitySource) {
    this.#tables = tables;
    this.#controller = controller;
  }

  /** It hears of all that happens once this has resolved. Call `remove` even if it fails. */
  add(listener: ActivityListener): Promise<void> {
    this.#listeners.add(listener);
    this.#watch ??= new ActivityWatch(this.#tables, this.#controller, {
      wantsLog: () => [...this.#listeners].some(({ wantsLog }) => wantsLog),
      tell: (activity) => {
        for (const each of this.#listeners) if (each.wantsLog || activity.type !== 'log') each.hear(activity);
      },
    });
    return this.#watch.ready;
  }

  remove(listener: ActivityListener): void {
    this.#listeners.delete(listener);
    if (this.#listeners.size > 0) return;
    this.#watch?.stop();
    this.#watch = undefined;
  }
}
