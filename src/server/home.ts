import { join, resolve } from 'node:path';

interface HomeOption {
  readonly home?: string;
}

export const homeFolder = ({ home }: HomeOption): string => resolve(home ?? (process.env.ZBATCH_HOME || '.zbatch'));

export const repositoryFile = (options: HomeOption): string => join(homeFolder(options), 'repository.db');
