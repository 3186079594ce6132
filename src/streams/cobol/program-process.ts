// The process of a whole COBOL program. It is not the servant, so that the servant can stop it and serve its SQL.
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import type { Ending } from '../../zos/cobol/addon.js';
import { CobolError } from '../../zos/cobol/cobol-error.js';
import { Container } from '../../zos/cobol/container.js';
import { admitModule } from '../../zos/cobol/library.js';

export interface ProgramOrder {
  readonly program: string;
  readonly folders: readonly string[];
  readonly amode31: boolean;
  readonly secondUnitOfWork: boolean;
  /** The one parameter of a main program: a halfword length and the text. */
  readonly parm: Uint8Array;
}

export type ProgramEnd = { readonly returnCode: number } | { readonly ending: Ending } | { readonly refusal: Message };
export type ProgramReport = { readonly sql: Buffer } | ProgramEnd;

const tell = (report: ProgramReport) => new Promise((resolve) => process.send?.(report, resolve));
const writeTo = (fd: number) => (line: string) => void writeSync(fd, `${line}\n`);
const log = { info: writeTo(1), warn: writeTo(2), error: writeTo(2) };

async function askForSql(sql: Buffer): Promise<Buffer | undefined> {
  void tell({ sql });
  return (await once(process, 'message'))[0].answer;
}

let container: Container | undefined;

async function run({ program: name, folders, amode31, secondUnitOfWork, parm }: ProgramOrder): Promise<ProgramEnd> {
  try {
    container = new Container(folders);
    const path = admitModule(name, container.library, { secondUnitOfWork });
    const program = container.load({ name, path, amode31, size: parm.length, offsets: [0], log });
    program.storage.set(parm);
    return { returnCode: await container.callWithSql(program, askForSql) };
  } catch (error) {
    if (!(error instanceof BatchError)) throw error;
    if (!(error instanceof CobolError)) return { refusal: { id: error.id, text: error.text } };
    return error.ending.kind === 'stop-run' ? { returnCode: error.ending.code } : { ending: error.ending };
  }
}

process.on('disconnect', () => process.exit());
const end = await run((await once(process, 'message'))[0]);
// The files that the program left open are written only now.
const ending = container?.close();
await tell(ending && 'returnCode' in end ? { ending } : end);
process.disconnect();
