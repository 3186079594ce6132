import type { ArtifactFactory } from './artifacts.js';
import type { Subscriber } from './events.js';
import type { Job } from './model.js';
import type { Service } from './services.js';

export type ErrorClass = abstract new (...args: never[]) => unknown;

/** A job written in TypeScript: its model, and the artifacts and errors that it names inline. */
export interface JobDefinition {
  readonly model: Job;
  readonly artifacts: Readonly<Record<string, ArtifactFactory>>;
  readonly errors: Readonly<Record<string, ErrorClass>>;
}

export interface Application {
  /** By `ref`. */
  readonly artifacts?: Readonly<Record<string, ArtifactFactory>>;
  /** By the exception class name that job files use. */
  readonly errors?: Readonly<Record<string, ErrorClass>>;
  /** A list, started by job id, or a record, started by key. */
  readonly jobs?: readonly JobDefinition[] | Readonly<Record<string, JobDefinition>>;
  /** The URL for each data source name that the site has not configured. */
  readonly dataSources?: Readonly<Record<string, string>>;
  /** By name. A server gives them batch events, and keeps those that come while they are away. */
  readonly subscribers?: Readonly<Record<string, Subscriber>>;
  /** By name. A native program calls one through a server's local adapter. */
  readonly services?: Readonly<Record<string, Service>>;
}

export function defineApplication<const Defined extends Application>(application: Defined): Defined {
  return application;
}
