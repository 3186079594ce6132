import { existsSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { applicationMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { applicationFiles } from '../../server/applications/application-files.js';
import { ARCHIVE_ENDING, applicationNameOf } from '../../server/applications/application-name.js';
import { writeArchive } from '../../server/applications/archive.js';
import { checkJobs } from '../../server/applications/check-jobs.js';
import { ServantPool } from '../../server/servant-pool.js';
import { formatCount, printable, printJson } from '../output.js';

export interface PackageOptions {
  readonly output?: string;
  readonly json?: boolean;
}

export async function packageApplication(given: string, { output = '.', json }: PackageOptions): Promise<void> {
  const folder = resolve(given);
  const isFolder = output.endsWith('/') || (existsSync(output) && statSync(output).isDirectory());
  const archive = resolve(isFolder ? join(output, `${applicationNameOf(folder)}.zip`) : output);
  if (!ARCHIVE_ENDING.test(archive)) throw new InvalidInputError(applicationMessages.badPackageName(output));

  const pool = new ServantPool();
  const { sound: jobs, broken } = await checkJobs(folder, given, pool).finally(() => pool.close());
  // An earlier package of the application often lies in its folder.
  const isPackage = (name: string) => name === basename(archive) || name === `${applicationNameOf(folder)}.zip`;
  const files = (await applicationFiles(folder)).filter(({ name, path }) => path !== archive && !isPackage(name));
  const application = applicationNameOf(archive);
  const warnings = [
    ...Array.from(broken, ([job, fault]) => applicationMessages.jobBroken(job, application, formatMessage(fault))),
    ...files.filter(({ name }) => name.endsWith('.node')).map(({ name }) => applicationMessages.nativeAddon(name)),
  ];
  for (const warning of warnings) console.error(printable(formatMessage(warning)));
  await writeArchive(files, archive);

  const { size } = statSync(archive);
  if (json) return printJson({ application, archive, jobs, files: files.length, bytes: size });
  console.log(
    printable(
      `Made ${archive}: ${formatCount(files.length)} files, ${formatCount(size)} bytes. Jobs: ${jobs.join(', ')}`,
    ),
  );
}
