import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

interface HomeOption {
  readonly home?: string;
}

export const homeFolder = ({ home }: HomeOption): string => resolve(home ?? (process.env.ZBATCH_HOME || '.zbatch'));

/** For its owner alone, since it will hold jobs' data. One that exists keeps the mode that it was given. */
export function makeHome(options: HomeOption): void {
  const home = homeFolder(options);
  try {
    mkdirSync(dirname(home), { recursive: true });
    mkdirSync(home, { mode: 0o700 });
  } catch {
    // Whatever needs it will say which file cannot be written, and why.
  }
}

export const repositoryFile = (options: HomeOption): string => join(homeFolder(options), 'repository.db');
