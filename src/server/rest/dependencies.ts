// What `createRestApp` needs from the server that mounts it.
import type { Message } from '../../messages/message.js';
import type { BatchService } from '../../operator/batch-service.js';
import type { JobSource } from '../../repository/instances.js';
import type { SiteActivity } from '../activity/site-activity.js';
import type { Controller } from '../controller.js';
import type { Authenticator } from '../security/authenticator.js';

export interface ApplicationSummary {
  readonly name: string;
  /** The names by which its jobs can be submitted. */
  readonly jobs: readonly string[];
}

/** A job of the application by its name, or job XML that came in a request. The text wins if there are both. */
export interface JobChoice {
  readonly jobXmlName?: string;
  readonly jobXml?: string;
}

export interface Applications {
  list(): Promise<readonly ApplicationSummary[]>;
  /** Throws an `InvalidInputError` if no such application is deployed. */
  source(application: string, job: JobChoice): Promise<JobSource>;
}

export interface RestDependencies extends Authenticator {
  /** As an administrator, for health and metrics. Requests use it as their caller. */
  readonly service: BatchService;
  readonly controller: Pick<Controller, 'on'>;
  readonly activity: SiteActivity;
  readonly applications: Applications;
  readonly serverId: string;
  /** Takes the server's own faults, which a client is told only the id of. */
  log(message: Message): void;
  /** False while the server starts or stops: `/health` then answers 503. */
  isReady(): boolean;
  /** Abort it before closing the HTTP server, so that event streams and long polls end. */
  readonly closing: AbortSignal;
}
