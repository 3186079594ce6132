import type { ArtifactContext } from '../../job/context.js';

/**
 * The context for one of our artifacts behind one of IBM's classes. `sources` maps each of our property names to
 * IBM's, and each value keeps the record of where it came from. `defaults` count as written in the job.
 */
export function renameProperties(
  context: ArtifactContext,
  sources: Readonly<Record<string, string>>,
  defaults: Readonly<Record<string, string>> = {},
): ArtifactContext {
  const properties = { ...defaults };
  const segments: Record<string, ArtifactContext['segments'][string]> = {};
  for (const [name, text] of Object.entries(defaults)) segments[name] = [{ text, origin: 'definition' }];
  for (const [ours, theirs] of Object.entries(sources)) {
    const [text, pieces] = [context.properties[theirs], context.segments[theirs]];
    if (text !== undefined) properties[ours] = text;
    if (pieces && (text !== undefined || !(ours in defaults))) segments[ours] = pieces;
  }
  return { ...context, properties, segments };
}
