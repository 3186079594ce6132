import type { Checkpoint } from '../../engine/checkpoint.js';
import { faultPoint } from '../../engine/fault-points.js';
import { CheckpointError } from '../../engine/runtime.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';

interface Commit {
  readonly stepName: string;
  readonly checkpoint: Checkpoint;
  write(): Promise<void>;
  readBack(): Promise<Checkpoint | null>;
}

/** An error from a commit does not say that it had no effect: the reply may be all that was lost. */
export async function commitOnce({ stepName, checkpoint, write, readBack }: Commit): Promise<void> {
  try {
    await write();
  } catch (error) {
    if (error instanceof CheckpointError) throw error;
    const stored = await readBack().catch(() => {
      throw new CheckpointError(repositoryMessages.commitInDoubt(stepName), { cause: error });
    });
    if (stored?.sequence !== checkpoint.sequence || stored.stepExecutionId !== checkpoint.stepExecutionId) throw error;
  }
  faultPoint('after-commit');
}
