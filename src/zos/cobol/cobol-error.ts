import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import type { Ending } from './addon.js';

function describe(program: string, { kind, code, cause }: Ending): Message {
  if (kind === 'stop-run') return cobolMessages.stoppedRun(program, code);
  if (kind === 'abend') return cobolMessages.abended(program, code);
  if (kind === 'sql-not-declared') return cobolMessages.sqlNotDeclared(program);
  return cobolMessages.failed(program, kind === 'abandoned' ? 'it was ended while it waited for SQL' : cause);
}

/** A COBOL program did not return. Its step can call no more COBOL, so this is never skipped. */
export class CobolError extends BatchError {
  readonly ending: Ending;

  constructor(text: string);
  constructor(program: string, ending: Ending, options?: ErrorOptions);
  constructor(subject: string, ending?: Ending, options?: ErrorOptions) {
    super(ending ? describe(subject, ending) : subject, options);
    this.ending = ending ?? { kind: 'failure', code: 0, cause: subject };
  }
}
