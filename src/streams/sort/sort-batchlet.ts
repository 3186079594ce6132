import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';

/** Sorts, selects or copies the records of files, as DFSORT's control statements say. */
export function sortBatchlet(context: ArtifactContext): Batchlet {
  const stopper = new AbortController();
  return {
    async process() {
      const { sortFiles } = await import('./sort-files.js');
      await sortFiles(context, () => stopper.signal.aborted || context.signal.aborted);
    },
    stop: () => stopper.abort(),
  };
}
