import { existsSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { applicationMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';

const PACKAGE_NAME = /^(@\w[^/\\]*\/)?\w[^/\\]*$/;
const MAX_NESTING = 30;

type Manifest = Partial<Record<'dependencies' | 'optionalDependencies' | 'peerDependencies', Record<string, string>>>;

interface Placed {
  readonly folder: string;
  /** Where it goes, and where each package that it is nested in goes, innermost first. */
  readonly places: readonly string[];
}

async function readManifest(folder: string): Promise<Manifest> {
  const file = join(folder, 'package.json');
  try {
    return { ...JSON.parse((await readFile(file, 'utf8')).replace(/^\uFEFF/, '')) };
  } catch (error) {
    throw new InvalidInputError(applicationMessages.badManifest(file, errorMessage(error)));
  }
}

/** As Node would find it from `folder`. */
async function findPackage(name: string, folder: string): Promise<string | undefined> {
  const candidate = join(folder, 'node_modules', name);
  if (existsSync(join(candidate, 'package.json'))) return realpath(candidate);
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder));
}

/**
 * The installed folder of each package that an application needs to run, by its place in a plain node_modules tree.
 * That also suits workspaces and pnpm, whose links lead outside the application. Undefined with no package.json.
 */
export async function placeDependencies(application: string): Promise<Map<string, string> | undefined> {
  if (!existsSync(join(application, 'package.json'))) return undefined;
  const placed = new Map<string, string>();
  const queue: Placed[] = [{ folder: await realpath(application), places: [''] }];
  for (const { folder, places } of queue) {
    if (places.length > MAX_NESTING) throw new InvalidInputError(applicationMessages.linkCycle(folder));
    const { dependencies = {}, optionalDependencies = {}, peerDependencies } = await readManifest(folder);
    const names = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    // An application always gets the zbatch that runs it.
    for (const name of names.filter((name) => name !== 'zbatch' && PACKAGE_NAME.test(name))) {
      const found = await findPackage(name, folder);
      if (!found && name in dependencies && !(name in optionalDependencies))
        throw new InvalidInputError(applicationMessages.dependencyMissing(name, folder));
      const nearest = places.map((place) => placed.get(`${place}node_modules/${name}/`)).find(Boolean);
      if (!found || nearest === found) continue;
      const within = nearest ? places : [''];
      const place = `${within[0]}node_modules/${name}/`;
      placed.set(place, found);
      queue.push({ folder: found, places: [place, ...within] });
    }
  }
  return placed;
}
