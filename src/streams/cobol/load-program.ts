import type { ArtifactContext } from '../../job/context.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BadRecordError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { NOTHING } from '../../records/codec/compile-encoder.js';
import type { Fields } from '../../records/codec/extent.js';
import { ParameterArea } from '../../records/program/parameter-area.js';
import { parameterPlan } from '../../records/program/parameter-layout.js';
import type { ProgramInterface } from '../../records/program/read-program.js';
import { compiler } from '../../zos/cobol/compiler.js';
import { admitModule } from '../../zos/cobol/library.js';
import { containerOf } from '../../zos/cobol/step-container.js';
import type { CobolOptions, CobolResult } from './index.js';
import { libraryFolders } from './settings.js';

export type Result = CobolResult<Record<string, unknown>>;
export type Call = (parameters?: Fields) => Result | Promise<Result>;

/** Loads a program into its step's container, and gives the function that calls it. */
export async function loadProgram(
  context: ArtifactContext,
  face: ProgramInterface,
  options: CobolOptions,
): Promise<Call> {
  const { program: name } = face;
  const { log } = context;
  const amode31 = options.amode === 31;
  if (amode31 && face.sql) throw new InvalidInputError(cobolMessages.noSqlIn31(name));
  const platform = compiler.platform(options.codepage);
  const plan = parameterPlan(face, platform);
  const folders = libraryFolders(context, options);
  const container = await containerOf(context.step, folders);
  if (`${folders}` !== `${container.folders}`) throw new InvalidInputError(cobolMessages.otherLibrary(name));
  const path = admitModule(name, container.library, { ...face, ...options });
  if (options.secondUnitOfWork) log.warn(formatMessage(cobolMessages.secondUnitOfWork(name)));

  const offsets = plan.root.areas.flat().map(({ offset }) => offset);
  const program = container.load({ name, path, amode31, size: plan.root.size, offsets, log });
  const area = new ParameterArea(plan, program.storage);
  const named = (error: unknown) =>
    error instanceof BadRecordError
      ? new BadRecordError(cobolMessages.badParameters(name, error.message), { cause: error })
      : error;

  function pass(parameters: Fields): void {
    container.requireIdle(program);
    try {
      area.write(parameters);
    } catch (error) {
      throw named(error);
    }
  }

  function resultOf(returnCode: number): Result {
    try {
      const result = area.read();
      result.returnCode = returnCode;
      return result as Result;
    } catch (error) {
      throw named(error);
    }
  }

  if (!face.sql) {
    return (parameters = NOTHING) => {
      pass(parameters);
      return resultOf(container.call(program));
    };
  }
  const { SqlService } = await import('./sql-service.js');
  const sql = new SqlService(name, platform, () => context.dataSource());
  return async (parameters = NOTHING) => {
    pass(parameters);
    return resultOf(await sql.during((serve) => container.callWithSql(program, serve)));
  };
}
