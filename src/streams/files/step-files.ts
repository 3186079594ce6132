import { statSync } from 'node:fs';
import type { ArtifactContext, StepContext } from '../../job/context.js';
import { isDataSet } from '../../job/data-sets.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { InvalidInputError } from '../../messages/errors.js';

type Use = 'input' | 'output';

const openPaths = new WeakMap<StepContext, Map<object, { readonly path: string; readonly use: Use }>>();

function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return path;
  }
}

/** A reader's `path`, in a form that can be compared with another. */
export const inputPath = (context: ArtifactContext, path: string): string =>
  isDataSet(path) ? path : context.dataPath(path);

/** Notes that `user` has a file open in this step, until the function that it returns is called. */
export function noteOpen({ step }: ArtifactContext, user: object, path: string, use: Use): () => void {
  const open = openPaths.get(step) ?? new Map();
  openPaths.set(step, open.set(user, { path, use }));
  return () => open.delete(user);
}

/** Refuses an output that is the step's input or another of its outputs, under whatever name. */
export function refuseSharedOutput(context: ArtifactContext, path: string): void {
  const others = [...(openPaths.get(context.step)?.values() ?? [])];
  const readerPath = context.step.reader?.properties.path;
  if (readerPath !== undefined) others.push({ path: inputPath(context, readerPath), use: 'input' });
  const identity = identityOf(path);
  const clash = others.find((other) => identityOf(other.path) === identity);
  if (clash) throw new InvalidInputError(fileMessages.outputInUse(path, clash.use));
}

/** For an input that is opened after the step's outputs. */
export function refuseOpenOutput({ step }: ArtifactContext, path: string): void {
  const isOutput = [...(openPaths.get(step)?.values() ?? [])].some(
    (open) => open.use === 'output' && open.path === path,
  );
  if (isOutput) throw new InvalidInputError(fileMessages.outputInUse(path, 'input'));
}
