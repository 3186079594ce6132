import type { ApplicationInfo } from '../../operator/launcher.js';

/** Longer than a submission can take between finding its version and launching. */
const SUBMISSION_PATIENCE_MS = 120_000;

/** One immutable copy of an application, and who still needs it. */
export class Version {
  readonly folder: string;
  readonly jobs: readonly string[];
  readonly subscribers: ApplicationInfo['subscribers'];
  #running = 0;
  #submitting = 0;
  #lastOfferedAt = 0;

  constructor(folder: string, jobs: readonly string[], subscribers: ApplicationInfo['subscribers']) {
    this.folder = folder;
    this.jobs = jobs;
    this.subscribers = subscribers;
  }

  get isInUse(): boolean {
    // A submission that is refused never comes to launch.
    if (performance.now() - this.#lastOfferedAt > SUBMISSION_PATIENCE_MS) this.#submitting = 0;
    return this.#running + this.#submitting > 0;
  }

  offered(): void {
    this.#submitting++;
    this.#lastOfferedAt = performance.now();
  }

  launched(ended: Promise<void>): void {
    this.#submitting = Math.max(0, this.#submitting - 1);
    this.keepUntil(ended);
  }

  keepUntil(ended: Promise<unknown>): void {
    this.#running++;
    ended.catch(() => {}).then(() => this.#running--);
  }
}
