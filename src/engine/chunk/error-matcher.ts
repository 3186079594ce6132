import type { ErrorClass } from '../../job/application.js';
import type { ErrorFilter } from '../../job/model.js';
import { BadRecordError, FileError, SqlError } from '../../messages/errors.js';

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code ?? '';
const isSystemError = (error: unknown) => error instanceof Error && 'syscall' in error;
const isIo = (error: unknown) => error instanceof FileError || isSystemError(error);
const isMq = (error: unknown) => error instanceof Error && error.name === 'MqError';
const hasCode = (pattern: RegExp) => (error: unknown) =>
  error instanceof Error && (pattern.test(codeOf(error)) || pattern.test(codeOf(error.cause)));
const hasState = (pattern: RegExp) => (error: unknown) => error instanceof SqlError && pattern.test(error.sqlState);

/** What each Java name stands for, subclasses before their parents. */
const JAVA_CLASSES: Readonly<Record<string, (error: unknown) => boolean>> = {
  'java.sql.SQLIntegrityConstraintViolationException': hasState(/^23/),
  'java.sql.SQLDataException': hasState(/^22/),
  'java.sql.SQLSyntaxErrorException': hasState(/^42/),
  'java.sql.SQLNonTransientException': hasState(/^(22|23|42)/),
  'java.sql.SQLTransactionRollbackException': hasState(/^40/),
  'java.sql.SQLTimeoutException': hasState(/^(57014|55P03)/),
  'java.sql.SQLTransientConnectionException': hasState(/^(08|57P)/),
  'java.sql.SQLRecoverableException': hasState(/^(08|57P)/),
  'java.sql.SQLTransientException': hasState(/^(08|40|57014|57P|55P03)/),
  'java.sql.SQLException': hasState(/^/),
  'java.io.FileNotFoundException': hasCode(/^ENOENT$/),
  'java.net.ConnectException': hasCode(/^ECONNREFUSED$/),
  'java.net.SocketTimeoutException': hasCode(/^ETIMEDOUT$/),
  'java.net.SocketException': hasCode(/^(ECONNREFUSED|ECONNRESET|EPIPE)$/),
  'java.io.IOException': isIo,
  'javax.jms.JMSException': isMq,
  'jakarta.jms.JMSException': isMq,
  'java.text.ParseException': (error) => error instanceof BadRecordError || error instanceof SyntaxError,
  'java.lang.NumberFormatException': (error) => error instanceof BadRecordError,
  'java.lang.IllegalArgumentException': (error) => error instanceof BadRecordError || error instanceof RangeError,
  'java.lang.NullPointerException': (error) => error instanceof TypeError && /null|undefined/.test(error.message),
  'java.lang.RuntimeException': (error) => !isIo(error) && !(error instanceof SqlError),
  'java.lang.Exception': () => true,
  'java.lang.Throwable': () => true,
  'java.lang.Error': () => false,
};

const JAVA_NAMES = Object.keys(JAVA_CLASSES);

/** The exception class names that need no entry in an application's `errors`. */
export const KNOWN_ERROR_NAMES = [...JAVA_NAMES, 'Error', 'BadRecordError', 'FileError', 'SqlError', 'MqError'];

/** Farther than any class of the error's own prototype chain. */
const FAR = 1000;

/** Decides whether an error is in a list: the entry nearest to its class wins, and `exclude` wins a tie. */
export function errorMatcher(filter: ErrorFilter, errors: Readonly<Record<string, ErrorClass>>) {
  const nearest = (names: readonly string[], error: unknown) => Math.min(...names.map((name) => distance(name, error)));

  function distance(name: string, error: unknown): number {
    const mapped = Object.hasOwn(errors, name) ? errors[name] : undefined;
    if (!mapped && JAVA_NAMES.includes(name))
      return JAVA_CLASSES[name]?.(error) ? FAR + JAVA_NAMES.indexOf(name) : Infinity;
    if (!(error instanceof Object)) return Infinity;

    const simpleName = name.replace(/^.*[.$]/, '');
    const isNamed = (candidate: unknown) => !mapped && (candidate === name || candidate === simpleName);
    if (error instanceof Error && error.name !== 'Error' && isNamed(error.name)) return 0;
    let steps = 0;
    for (let level = Object.getPrototypeOf(error); level; level = Object.getPrototypeOf(level), steps++) {
      if (level !== mapped?.prototype && !isNamed(level.constructor.name)) continue;
      return level === Error.prototype ? FAR + JAVA_NAMES.indexOf('java.lang.Exception') : steps;
    }
    return Infinity;
  }

  return (error: unknown): boolean => nearest(filter.include, error) < nearest(filter.exclude, error);
}
