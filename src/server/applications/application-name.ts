import { basename } from 'node:path';

export const ARCHIVE_ENDING = /\.(zip|war|ear|jar)$/i;

/** `X.war`, `X.zip` and `X/` are all application X. */
export const applicationNameOf = (path: string): string => basename(path).replace(ARCHIVE_ENDING, '');
