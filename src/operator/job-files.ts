import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { JobSource } from '../repository/instances.js';

export const INDEX_FILES = ['index.ts', 'index.mts', 'index.js', 'index.mjs', 'index.cjs'];
const JOB_FOLDERS = ['jobs', 'META-INF/batch-jobs', 'WEB-INF/classes/META-INF/batch-jobs'];
const JOB_EXTENSIONS = ['.xml', '.ts', '.mts', '.js', '.mjs'];

/** The application that a job file lies in. */
function applicationOf(jobFile: string): string {
  const folder = dirname(jobFile);
  const within = JOB_FOLDERS.findLast((name) => folder.endsWith(`/${name}`));
  return within ? folder.slice(0, -within.length - 1) || '/' : folder;
}

/** By name, with and without its extension. Only listed files can be found, so no name reaches outside the folders. */
export function jobFiles(appFolder: string, moreFolders: readonly string[] = []): Map<string, string> {
  const folders = [...JOB_FOLDERS.map((name) => join(appFolder, name)), ...moreFolders].filter(existsSync);
  const paths = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const byPreference = JOB_EXTENSIONS.flatMap((extension) => paths.filter((path) => extname(path) === extension));
  const entries = byPreference.flatMap((path) =>
    [basename(path), basename(path, extname(path))].map((name) => [name, path] as const),
  );
  return new Map(entries.reverse());
}

/** A job by its name in an application: a job file, or else one of the application's `jobs`. */
export function namedJob(name: string, appFolder: string, moreFolders?: readonly string[]): JobSource {
  const jobFile = jobFiles(appFolder, moreFolders).get(name) ?? null;
  return {
    appName: basename(appFolder),
    appFolder,
    jobXmlName: name,
    jobFile,
    jobXml: null,
    workFolder: process.cwd(),
    deployed: true,
  };
}

export function jobInFile(jobFile: string, appFolder = applicationOf(jobFile)): JobSource {
  const jobXmlName = basename(jobFile, extname(jobFile));
  return {
    appName: basename(appFolder),
    appFolder,
    jobXmlName,
    jobFile,
    jobXml: null,
    workFolder: process.cwd(),
    deployed: true,
  };
}
