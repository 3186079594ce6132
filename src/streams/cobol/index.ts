// The container is loaded only by a step that uses it.
import type { Batchlet, ItemProcessor } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { Decimal, DecimalLike } from '../../records/decimal.js';
import type { ProgramInterface } from '../../records/program/read-program.js';

export interface CobolOptions {
  /** Folders of modules, separated as in PATH. The default is the application's `cobol` folder. */
  readonly library?: string | undefined;
  /** Accepts that the program's own EXEC SQL commits apart from the checkpoint. */
  readonly secondUnitOfWork?: boolean | undefined;
  /** On z/OS, 31 for a program that is not compiled with LP(64). */
  readonly amode?: 31 | 64 | undefined;
  /** Of the program's text. The default is `ascii`, and 1140 on z/OS. */
  readonly codepage?: string | undefined;
}

/** What is left out is spaces or zero. */
export type CobolInput<Value> = Value extends Decimal
  ? DecimalLike
  : Value extends readonly (infer Entry)[]
    ? readonly CobolInput<Entry>[]
    : Value extends object
      ? { readonly [Key in keyof Value]?: CobolInput<Value[Key]> }
      : Value;

/** Every parameter as the program left it. */
export type CobolResult<Parameters> = Parameters & { returnCode: number };

type Loader<Parameters, Result> = (
  context: ArtifactContext,
  options?: CobolOptions,
) => Promise<(parameters?: CobolInput<Parameters>) => Result>;

/** What `zbatch cobol stub` writes a call of. A program that uses ZBTSQL gives a promise. */
export function cobolStub<Parameters>(
  face: ProgramInterface & { readonly sql: true },
): Loader<Parameters, Promise<CobolResult<Parameters>>>;
export function cobolStub<Parameters>(face: ProgramInterface): Loader<Parameters, CobolResult<Parameters>>;
export function cobolStub(face: ProgramInterface): Loader<never, unknown> {
  return async (context, options = {}) => (await import('./load-program.js')).loadProgram(context, face, options);
}

/** Calls a COBOL module with each item. */
export async function cobolProcessor(context: ArtifactContext): Promise<ItemProcessor> {
  return (await import('./processor.js')).createProcessor(context);
}

/** Runs a whole COBOL program, with its DD names bound to files. Its RETURN-CODE becomes the exit status. */
export async function cobolBatchlet(context: ArtifactContext): Promise<Batchlet> {
  return (await import('./batchlet.js')).createBatchlet(context);
}
