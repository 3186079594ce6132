import type { ArtifactContext } from '../../job/context.js';
import { jobStepContext } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { renameProperties } from './rename-properties.js';

/** The application's class that maps a stream's records. */
export function patternOf<Pattern extends object>(
  owner: string,
  context: ArtifactContext,
  method: keyof Pattern & string,
) {
  const settings = new Settings(owner, context.properties);
  const className = settings.optional('IMPLCLASS') ?? settings.required('PATTERN_IMPL_CLASS');
  return jobStepContext(context).create<Pattern>(className, method, context);
}

/** The context for one of our file streams: `path` from FILENAME, and the other properties as in `renameProperties`. */
export function fileContext(
  owner: string,
  context: ArtifactContext,
  sources: Readonly<Record<string, string>>,
  defaults?: Readonly<Record<string, string>>,
): ArtifactContext {
  const settings = new Settings(owner, context.properties);
  const file = settings.required('FILENAME');
  const renamed = renameProperties(context, { ...sources, path: 'FILENAME' }, defaults);
  if (!settings.boolean('AppendJobIdToFileName')) return renamed;
  // A job's name can come from a request, and must not lead to another folder.
  const suffix = jobStepContext(context)
    .getJobID()
    .replace(/[:/\\]/g, '.');
  return { ...renamed, properties: { ...renamed.properties, path: `${file}.${suffix}` } };
}
