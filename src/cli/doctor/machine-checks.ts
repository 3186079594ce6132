import { constants, existsSync, fsyncSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { doctorMessages } from '../../messages/catalogue/doctor.js';
import { withOpenFile } from '../../streams/files/file-io.js';
import { type Check, firstLineOf, inScratchFolder, isZos } from './check.js';

const OLDEST_NODE = '20.19';

export const nodeCheck: Check = {
  id: 'node',
  fix: doctorMessages.node(OLDEST_NODE),
  run() {
    const found = `Node.js ${process.versions.node} on ${process.platform} ${process.arch}`;
    if (process.versions.node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) < 0) throw new Error(found);
    return found;
  },
};

const nearestExisting = (path: string): string => (existsSync(path) ? path : nearestExisting(dirname(path)));

/** Writes and syncs a file in the folder, or where the folder would be made. */
export function tryWriting(folder: string): Promise<void> {
  return inScratchFolder((scratch) => withOpenFile(join(scratch, 'trial'), 'w', fsyncSync), nearestExisting(folder));
}

function exposureOf(folder: string): string | undefined {
  const othersMay = (path: string, bit: number) => ((statSync(path, { throwIfNoEntry: false })?.mode ?? 0) & bit) !== 0;
  if (!othersMay(folder, constants.S_IXOTH)) return undefined;
  if (othersMay(folder, constants.S_IWOTH)) return `every user can write in ${folder}`;
  const open = ['repository.db', 'data-sources.json', 'logs'].filter((name) =>
    othersMay(join(folder, name), constants.S_IROTH),
  );
  return open.length > 0 ? `every user can read ${open.join(' and ')} in ${folder}` : undefined;
}

export const folderCheck = (id: string, folder: string): Check => ({
  id,
  fix: doctorMessages.home(),
  async run() {
    await tryWriting(folder);
    if (!existsSync(folder)) return `${folder} can be made`;
    const detail = exposureOf(folder);
    return detail ? { detail, fix: doctorMessages.homeOpen(folder) } : `${folder} is writable`;
  },
});

export const compilerCheck: Check = {
  id: 'c-compiler',
  isOptional: true,
  fix: doctorMessages.buildTools(),
  run: () =>
    inScratchFolder(async (folder) => {
      const [command = '', ...flags] = (process.env.CC || (isZos ? 'clang' : 'cc')).trim().split(/\s+/);
      writeFileSync(join(folder, 'trial.c'), '#include <stdio.h>\nint main(void) { return puts("") < 0; }\n');
      await firstLineOf(command, [...flags, '-o', 'trial', 'trial.c'], folder);
      return firstLineOf(command, [...flags, '--version']);
    }),
};

export const toolChecks: Check[] = (isZos ? ['make'] : ['make', 'cmake']).map((tool) => ({
  id: tool,
  isOptional: true,
  fix: doctorMessages.buildTools(),
  run: () => firstLineOf(tool, ['--version']),
}));
