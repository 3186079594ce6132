import type { Settings } from '../../job/settings.js';

export const OUTPUT_MODE_PROPERTIES = ['atomic', 'append'];

/** How a writer treats a file that is already there. */
export function outputMode(settings: Settings): { atomic: boolean; append: boolean } {
  const atomic = settings.boolean('atomic') ?? false;
  const append = settings.boolean('append') ?? false;
  const framesFile = ['headerRecord', 'trailerRecord'].some((name) => settings.optional(name) !== undefined);
  if (append && (atomic || framesFile)) {
    throw settings.invalid(
      'append',
      'false beside atomic, headerRecord or trailerRecord, which are about a whole file',
    );
  }
  return { atomic, append };
}
