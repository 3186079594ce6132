import { basename, extname } from 'node:path';
import { applicationMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError, messageOf } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { jobFiles, namedJob } from '../../operator/job-files.js';
import type { ApplicationInfo, Launcher } from '../../operator/launcher.js';
import { loadJob } from '../../operator/load-job.js';

export interface CheckedJobs {
  readonly sound: readonly string[];
  readonly broken: ReadonlyMap<string, Message>;
  readonly subscribers: ApplicationInfo['subscribers'];
}

/** Has a servant load the application, and checks each job as a submission would. Throws if nothing can run. */
export async function checkJobs(
  folder: string,
  shownAs: string,
  inspector: Pick<Launcher, 'inspect'>,
): Promise<CheckedJobs> {
  const { jobs, subscribers } = await inspector.inspect(folder);
  const fromFiles = Array.from(jobFiles(folder).values(), (file) => basename(file, extname(file)));
  const sound: string[] = [];
  const broken = new Map<string, Message>();
  for (const name of [...new Set([...fromFiles, ...Object.keys(jobs)])].sort()) {
    try {
      await loadJob(namedJob(name, folder), inspector);
      sound.push(name);
    } catch (error) {
      if (!(error instanceof InvalidInputError)) throw error;
      broken.set(name, messageOf(error));
    }
  }
  const [firstFault = applicationMessages.noJobs(shownAs)] = broken.values();
  if (sound.length + Object.keys(subscribers).length === 0) throw new InvalidInputError(firstFault);
  return { sound, broken, subscribers };
}
