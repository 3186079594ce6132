import type { Checkpoint, Reject } from '../../engine/checkpoint.js';
import { faultPoint } from '../../engine/fault-points.js';
import { CheckpointError } from '../../engine/runtime.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { wasCutOff } from '../dialect/retry.js';

/** A second sync for every chunk would halve the commit rate, and the copy is only for people to look at. */
const LAG_MS = 200;

/** Step 3 of the commit order: the repository's copy of what a data source has committed. */
export class LaggingCopy {
  /** The last rejected record that the repository is known to have. */
  rejectsCopiedThrough = 0;
  readonly #save: (checkpoint: Checkpoint, rejects: readonly Reject[]) => Promise<void>;
  #latest: Checkpoint | undefined;
  #rejects: Reject[] = [];
  #timer: NodeJS.Timeout | undefined;
  #saving: Promise<void> = Promise.resolve();
  #failure: CheckpointError | undefined;

  constructor(save: (checkpoint: Checkpoint, rejects: readonly Reject[]) => Promise<void>) {
    this.#save = save;
  }

  add(checkpoint: Checkpoint, rejects: readonly Reject[]): void {
    this.#latest = checkpoint;
    for (const reject of rejects) this.#rejects.push(reject);
    this.#timer ??= setTimeout(() => this.#flush(), LAG_MS);
  }

  /** A repository that refuses the copy has given this execution up, or cannot record its end either. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure;
  }

  async settle(): Promise<void> {
    await this.#flush(true);
    this.throwIfFailed();
  }

  #flush(isLast = false): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#saving = this.#saving.then(() => this.#saveLatest(isLast));
    return this.#saving;
  }

  async #saveLatest(isLast: boolean): Promise<void> {
    const [checkpoint, rejects] = [this.#latest, this.#rejects];
    if (!checkpoint || this.#failure) return;
    [this.#latest, this.#rejects] = [undefined, []];
    try {
      faultPoint('before-copy');
      await this.#save(checkpoint, rejects);
      faultPoint('after-copy');
      if (rejects.length > 0) this.rejectsCopiedThrough = checkpoint.records;
    } catch (error) {
      // Code that holds the event loop for seconds makes this process look frozen to the database.
      if (wasCutOff(error) && !isLast) {
        this.#latest ??= checkpoint;
        this.#rejects = rejects.concat(this.#rejects);
        return;
      }
      this.#failure =
        error instanceof CheckpointError
          ? error
          : new CheckpointError(repositoryMessages.copyFailed(), { cause: error });
    }
  }
}
