import { EOL, homedir, tmpdir, type, userInfo } from 'node:os';
import { delimiter, sep } from 'node:path';
import type { Properties } from '../job/context.js';
import type { JobSource } from '../repository/instances.js';

let knownName: string | undefined;

export function userName(): string {
  try {
    knownName ??= userInfo().username;
    return knownName;
  } catch {
    // A container can run under a uid that has no name.
    return `uid ${process.getuid?.()}`;
  }
}

/** Those of Java's system properties that job files use, and one of ours. */
export function standardProperties({ workFolder, appFolder }: JobSource): Properties {
  return {
    'file.separator': sep,
    'path.separator': delimiter,
    'line.separator': EOL,
    'file.encoding': 'UTF-8',
    'java.io.tmpdir': tmpdir(),
    'os.name': type(),
    'user.dir': workFolder,
    'user.home': homedir(),
    'user.name': userName(),
    'zbatch.app.dir': appFolder,
  };
}
