import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describeFailure } from '../engine/failure.js';
import type { Application, JobDefinition } from '../job/application.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { INDEX_FILES } from '../operator/job-files.js';
import { faultInSubscribers } from './check-subscribers.js';
import { importModule } from './import-module.js';
import { withSpis } from './spi-file.js';

const PARTS = ['artifacts', 'errors', 'jobs', 'dataSources', 'subscribers', 'services'];

async function defaultExportOf(file: string): Promise<unknown> {
  try {
    return (await importModule(file)).default;
  } catch (error) {
    const ownFrames = /\n\s+at .*(node:internal|node_modules\/sucrase|\/servant\/|\/dist\/packs\/).*/g;
    throw new InvalidInputError(servantMessages.cannotLoad(file, describeFailure(error).detail.replace(ownFrames, '')));
  }
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isJob = (value: unknown): value is JobDefinition => isObject(value) && isObject(value.model);

/** A folder with no index is an application with nothing of its own. */
export async function loadApplication(folder: string): Promise<Application> {
  if (!existsSync(folder)) throw new InvalidInputError(servantMessages.noSuchFolder(folder));
  const index = INDEX_FILES.map((name) => join(folder, name)).find(existsSync);
  if (!index) return {};
  const exported = await defaultExportOf(index);
  if (isJob(exported)) return { jobs: [exported] };
  const fault = faultIn(exported);
  if (fault) throw new InvalidInputError(servantMessages.notAnApplication(index, fault));
  return withSpis(exported as Application, folder);
}

export async function loadJobModule(file: string): Promise<JobDefinition> {
  const exported = await defaultExportOf(file);
  if (isJob(exported)) return exported;
  const [only, another] = isObject(exported) && !faultIn(exported) ? Object.values(exported.jobs ?? {}) : [];
  if (isJob(only) && !another) return only;
  throw new InvalidInputError(servantMessages.notAJob(file));
}

function faultIn(exported: unknown): string | undefined {
  if (!isObject(exported)) return 'its default export is not an object';
  const stray = Object.keys(exported).find((name) => !PARTS.includes(name));
  if (stray) return `"${stray}" is not one of its parts.${didYouMean(stray, PARTS)}`.replace(/\.$/, '');
  for (const part of ['artifacts', 'errors', 'services']) {
    const wrong = Object.entries(exported[part] ?? {}).find(([, value]) => typeof value !== 'function');
    if (wrong) return `${part}["${wrong[0]}"] is not a function`;
  }
  if (!Object.values(exported.jobs ?? {}).every(isJob)) return 'an entry of "jobs" is not a job';
  return faultInSubscribers(exported.subscribers ?? {});
}
