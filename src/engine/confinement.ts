// On a server, text that came with a request may not choose what a job touches. See docs/security.md.
import type { ArtifactContext, ArtifactProperties } from '../job/context.js';

/** Each check throws if the application has not been granted the thing. */
export interface Confinement {
  /** The whole job came with the request, and not just its parameters. */
  readonly isSubmittedText: boolean;
  checkDataPath(path: string): void;
  checkResourcePath(path: string): void;
  checkDataSource(name: string): void;
  checkDataSet(name: string): void;
}

/**
 * Whether a request can have had a hand in `value`, which code derived from these properties. It has not if no
 * property holds supplied text, or if the value is plainly a part of, or a suffixed form of, one that holds none.
 */
function mayBeSupplied(value: string, lists: readonly ArtifactProperties[]): boolean {
  const supplied: string[] = [];
  const written: string[] = [];
  for (const { properties, segments } of lists) {
    for (const [name, text] of Object.entries(properties)) {
      (segments[name]?.some((segment) => segment.supplied) ? supplied : written).push(text);
    }
  }
  if (supplied.length === 0) return false;
  if (supplied.some((text) => text.includes(value))) return true;
  const extendsName = (text: string) =>
    /\/[^/]+$/.test(text) && value.startsWith(text) && !value.includes('/', text.length);
  return !written.some((text) => text.includes(value) || extendsName(text));
}

type Reach = Pick<ArtifactContext, 'dataPath' | 'resourcePath' | 'dataSource' | 'dataSets'>;

/** An artifact's ways to files, data sets and databases, checked wherever the properties that it sees may have led it. */
export function confine(
  reach: Reach,
  lists: readonly ArtifactProperties[],
  confinement: Confinement | undefined,
): Reach {
  if (!confinement) return reach;
  const checked = (kind: 'dataPath' | 'resourcePath', check: (path: string) => void) => (path: string) => {
    const absolute = reach[kind](path);
    if (mayBeSupplied(path, lists)) check(absolute);
    return absolute;
  };
  return {
    dataPath: checked('dataPath', confinement.checkDataPath),
    resourcePath: checked('resourcePath', confinement.checkResourcePath),
    dataSets: reach.dataSets && {
      ...reach.dataSets,
      check(name) {
        if (mayBeSupplied(name, lists)) confinement.checkDataSet(name);
      },
    },
    dataSource(name, options) {
      if (name !== undefined && mayBeSupplied(name, lists)) confinement.checkDataSource(name);
      return reach.dataSource(name, options);
    },
  };
}
