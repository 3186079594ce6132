import { existsSync, fstatSync, fsyncSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { ArtifactContext } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { onFile } from './file-failure.js';
import { createFolderOf, syncFolderOf, withOpenFile } from './file-io.js';
import { fingerprintOf, type OutputPosition } from './output-file.js';

interface Claim {
  /** The step of a job instance, in words. */
  readonly owner: string;
  readonly executionId: number;
  /** The file before the owner's first record. */
  readonly base: OutputPosition;
  /** The file's size when the owner last failed or stopped. Absent while it runs, and after a crash. */
  readonly leftAt?: number;
}

/**
 * A note beside a file that a step appends to, from its first `open` until it completes. It tells a restart that has
 * no checkpoint where the step's own records start, and keeps out other jobs, whose records that restart would cut off.
 */
export class AppendClaim {
  readonly #path: string;
  readonly #notePath: string;
  readonly #owner: string;
  readonly #executionId: number;

  constructor({ job, step }: ArtifactContext, path: string) {
    this.#path = path;
    this.#notePath = `${path}.appending`;
    this.#owner = `step ${step.stepName} of job instance ${job.instanceId} (${job.jobName}, ${job.createTime.toISOString()})`;
    this.#executionId = job.executionId;
  }

  /** Gives the position to go on from. `committed` is null until the step has committed a record. */
  take(committed: OutputPosition | null): OutputPosition {
    return onFile('write', this.#path, () => {
      // Whoever removed the file has given up what was appended to it.
      if (!committed && !existsSync(this.#path)) rmSync(this.#notePath, { force: true });
      const claim = this.#read();
      if (claim && claim.owner !== this.#owner) {
        throw new FileError(fileMessages.appendClaimed(this.#path, claim.owner, claim.base.length, this.#notePath));
      }
      const leftAt = claim ? claim.leftAt : committed?.length;
      const size = statSync(this.#path, { throwIfNoEntry: false })?.size ?? 0;
      if (leftAt !== undefined && size > leftAt) throw new FileError(fileMessages.appendedByOther(this.#path, leftAt));

      const base = claim?.base ?? committed ?? this.#end();
      this.#write({ owner: this.#owner, executionId: this.#executionId, base }, claim === undefined);
      return committed ?? base;
    });
  }

  /**
   * Lets a restart tell that another program has added to the file since. A step that leaves nothing in the file
   * keeps nobody out, since its job may be one that cannot be restarted.
   */
  suspend(size: number): void {
    this.#ifHeld((claim) =>
      size === claim.base.length ? this.#remove() : this.#write({ ...claim, leftAt: size }, false),
    );
  }

  release(): void {
    this.#ifHeld(() => this.#remove());
  }

  #remove(): void {
    rmSync(this.#notePath);
    syncFolderOf(this.#notePath);
  }

  #ifHeld(action: (claim: Claim) => void): void {
    onFile('write', this.#notePath, () => {
      const claim = this.#read();
      if (claim?.owner === this.#owner && claim.executionId === this.#executionId) action(claim);
    });
  }

  #end(): OutputPosition {
    createFolderOf(this.#path);
    return withOpenFile(this.#path, 'a+', (fd) => {
      const length = fstatSync(fd).size;
      return { length, fingerprint: fingerprintOf(fd, 0, length) };
    });
  }

  #read(): Claim | undefined {
    if (!existsSync(this.#notePath)) return undefined;
    const text = readFileSync(this.#notePath, 'utf8');
    try {
      return JSON.parse(text);
    } catch (cause) {
      throw new FileError(fileMessages.appendNoteUnreadable(this.#notePath), { cause });
    }
  }

  /** Of two jobs that write a new note at once, one fails. */
  #write(claim: Claim, isNew: boolean): void {
    const target = isNew ? this.#notePath : `${this.#notePath}.new`;
    try {
      withOpenFile(target, isNew ? 'wx' : 'w', (fd) => {
        writeFileSync(fd, `${JSON.stringify(claim)}\n`);
        fsyncSync(fd);
      });
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'EEXIST') throw cause;
      throw new FileError(fileMessages.outputReplaced(this.#path), { cause });
    }
    if (!isNew) renameSync(target, this.#notePath);
    syncFolderOf(this.#notePath);
  }
}
