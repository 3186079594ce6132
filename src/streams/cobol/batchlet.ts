import { closeSync, fsyncSync, openSync, statSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Batchlet } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { CodePage } from '../../records/code-pages.js';
import { compiler } from '../../zos/cobol/compiler.js';
import { codeTest } from '../command/code-test.js';
import { onFile } from '../files/file-failure.js';
import { syncFolderOf, withOpenFile } from '../files/file-io.js';
import { runProgram } from './run-program.js';
import { cobolSettings, libraryFolders } from './settings.js';
import { SqlService } from './sql-service.js';

const MAX_PARM = 32_760;

function filesOf(context: ArtifactContext, properties: readonly string[]): Record<string, string> {
  const entries = properties.map((property) => {
    const [name, path] = [property.slice('dd.'.length), context.properties[property] as string];
    if (!/^[A-Za-z@#$][\w@#$-]{0,29}$/.test(name)) throw new InvalidInputError(cobolMessages.badDdName(property));
    return [name, path === 'DUMMY' ? devNull : context.dataPath(path)];
  });
  return Object.fromEntries(entries);
}

/** As JCL passes it, and with room after it, since programs declare more than they are given. */
function parmOf(settings: Settings, page: CodePage): Buffer {
  const text = settings.optional('parm') ?? '';
  if (text.length > MAX_PARM || page.firstUnmappable(text))
    throw settings.invalid('parm', `at most ${MAX_PARM} characters of code page ${page.name}`);
  const bytes = page.encode(text);
  const parm = Buffer.alloc(2 + Math.max(bytes.length, MAX_PARM), page.space);
  parm.writeUInt16BE(bytes.length);
  parm.set(bytes, 2);
  return parm;
}

/** The step must not be recorded as finished before its files are on disk. */
function sync(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return;
  try {
    withOpenFile(path, 'r', fsyncSync);
    syncFolderOf(path);
  } catch (error) {
    // An input may lie where nothing can be synced.
    if (!/^(EINVAL|EROFS|EACCES|EBADF)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

export function createBatchlet(context: ArtifactContext): Batchlet {
  const { log, signal } = context;
  const ddProperties = Object.keys(context.properties).filter((name) => name.startsWith('dd.'));
  const { settings, options } = cobolSettings('cobolBatchlet', context, ['parm', 'dataSource', ...ddProperties]);
  const program = settings.required('program');
  const platform = compiler.platform(options.codepage);
  const files = filesOf(context, ddProperties);
  const succeeded = codeTest(settings, 'successCodes', '0');
  const sql = new SqlService(program, platform, () => context.dataSource(settings.optional('dataSource')));
  const order = {
    program,
    folders: libraryFolders(context, options),
    amode31: options.amode === 31,
    secondUnitOfWork: options.secondUnitOfWork ?? false,
    parm: parmOf(settings, platform.page),
  };

  return {
    async process() {
      if (order.secondUnitOfWork) log.warn(formatMessage(cobolMessages.secondUnitOfWork(program)));
      const input =
        files.SYSIN === undefined ? undefined : onFile('read', files.SYSIN, () => openSync(files.SYSIN as string, 'r'));
      const code = await sql
        .during((serve) => runProgram({ ...order, files, input, log, signal, serve }))
        .finally(() => input === undefined || closeSync(input));
      if (code === undefined) return undefined;
      if (!succeeded(code)) {
        context.step.exitStatus = String(code);
        throw new BatchError(cobolMessages.badReturnCode(program, code));
      }
      for (const path of Object.values(files)) onFile('write', path, () => sync(path));
      return String(code);
    },
  };
}
