// Factories and error classes that a job names directly get a name in the model, and travel beside it.
import { builderMessages } from '../../messages/catalogue/job.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { ErrorClass, JobDefinition } from '../application.js';
import type { ArtifactFactory } from '../artifacts.js';
import type { ArtifactRef, Property } from '../model.js';
import type { PropertyValue } from './expressions.js';

/** The `ref` of a built-in or of one of the application's artifacts, or a factory. */
export type Artifact<Made extends object> = string | ArtifactFactory<Made>;

/** An entry that is `undefined` is left out. */
export type PropertyValues = Readonly<Record<string, PropertyValue | undefined>>;

export type Inline = Omit<JobDefinition, 'model'>;

export const NOTHING_INLINE: Inline = { artifacts: {}, errors: {} };

/** A piece of the model, and what it names inline. */
export interface Part<Model> extends Inline {
  readonly model: Model;
}

export function toText(value: PropertyValue | undefined): string | undefined {
  return value === undefined ? undefined : String(value);
}

export function toProperties(values: PropertyValues = {}): Property[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : { name, value: String(value) }));
}

/** `place`, such as `load/reader`, is the ref of a factory that has none, so it is the same in every process. */
export function artifactPart(place: string, artifact: Artifact<object>, values?: PropertyValues): Part<ArtifactRef> {
  const properties = toProperties(values);
  if (typeof artifact === 'string') return { ...NOTHING_INLINE, model: { ref: artifact, properties } };
  if (typeof artifact !== 'function') throw new InvalidInputError(builderMessages.notAFactory(place, typeof artifact));
  const ref = artifact.ref ?? place;
  return { model: { ref, properties }, artifacts: { [ref]: artifact }, errors: {} };
}

export function errorPart(error: string | ErrorClass): Part<string> {
  if (typeof error === 'string') return { ...NOTHING_INLINE, model: error };
  if (typeof error !== 'function' || !error.name) throw new InvalidInputError(builderMessages.notAnErrorClass());
  return { model: error.name, artifacts: {}, errors: { [error.name]: error } };
}

export function mergeInline(parts: readonly Inline[]): Inline {
  const errors = new Map<string, ErrorClass>();
  for (const [name, error] of parts.flatMap((part) => Object.entries(part.errors))) {
    if ((errors.get(name) ?? error) !== error) throw new InvalidInputError(builderMessages.errorNameTaken(name));
    errors.set(name, error);
  }
  const artifacts = parts.flatMap((part) => Object.entries(part.artifacts));
  return { artifacts: Object.fromEntries(artifacts), errors: Object.fromEntries(errors) };
}
