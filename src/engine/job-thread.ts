import type { ArtifactContext, ArtifactProperties, JobContext, StepContext } from '../job/context.js';
import type { ArtifactRef } from '../job/model.js';
import type { BatchStatus, EndStatus } from '../job/status.js';
import { Scope } from '../job/substitution.js';
import { engineMessages, lifecycleMessages } from '../messages/catalogue/engine.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { formatMessage, type Message } from '../messages/message.js';
import { didYouMean } from '../messages/near-name.js';
import { isClass, misspeltMethods } from './check-artifact.js';
import { confine } from './confinement.js';
import type { Runtime } from './runtime.js';

/** Where an artifact stands: what its expressions see, and what its context holds. */
export interface Surroundings extends Pick<ArtifactContext, 'dataSource' | 'grid'> {
  readonly scope: Scope;
  readonly step: StepContext;
  /** Absent outside steps. */
  readonly stepProperties?: ArtifactProperties;
  /** Already resolved, to stand for the artifact's own. */
  readonly given?: ArtifactProperties;
}

type Unit = 'job' | 'step' | 'flow' | 'partition';

const noStep = new Proxy({} as StepContext, {
  get() {
    throw new BatchError(engineMessages.noStepContext());
  },
});

/** A job's context and artifacts, as the job itself, one flow of a split or one partition sees them. */
export class JobThread {
  readonly runtime: Runtime;
  readonly context: JobContext;
  readonly scope: Scope;
  /** Set once it is known how the job ends. */
  endStatus: EndStatus | undefined;
  readonly #properties: ArtifactProperties;

  constructor(runtime: Runtime) {
    const { definition, execution, systemProperties, control, confinement } = runtime;
    const supplied = confinement && (confinement.isSubmittedText ? 'job' : 'parameter');
    const outermost = new Scope({ jobParameters: execution.parameters, systemProperties, supplied });
    const { scope, properties, segments } = outermost.enter(definition.model.properties);
    const batchStatus = (): BatchStatus => this.endStatus ?? (control.stopping ? 'STOPPING' : 'STARTED');
    this.runtime = runtime;
    this.scope = scope;
    this.#properties = { properties, segments };
    this.context = {
      jobName: definition.model.id,
      instanceId: execution.instanceId,
      executionId: execution.executionId,
      createTime: new Date(execution.createTime),
      properties,
      get batchStatus() {
        return batchStatus();
      },
      exitStatus: null,
      transientUserData: null,
    };
  }

  /** The factory behind a ref, and the context to call it with. */
  prepare(artifact: ArtifactRef, surroundings: Surroundings = this.#outsideSteps()) {
    const { scope, step, stepProperties, dataSource, grid, given } = surroundings;
    const { definition, control, dataPath, resourcePath, dataSets, callHosted, confinement } = this.runtime;
    const ref = scope.resolve(artifact.ref);
    const factory = Object.hasOwn(definition.artifacts, ref) ? definition.artifacts[ref] : undefined;
    if (!factory) {
      const suggestion = didYouMean(ref, Object.keys(definition.artifacts));
      throw new InvalidInputError(engineMessages.unknownArtifact(placeOf(artifact), ref, suggestion));
    }
    const { properties, segments } = given ?? scope.enter(artifact.properties);
    const log = this.runtime.logger(ref);
    const context = {
      properties,
      segments,
      job: this.context,
      step,
      ...(grid && { grid }),
      log,
      signal: control.signal,
      callHosted,
      queues: this.runtime.queues,
      alertLateFile: async (message: Message) => this.runtime.alertLateFile?.(step.stepName, message),
    };
    const visible = [{ properties, segments }, this.#properties, stepProperties, stepProperties && step.reader];
    const reach = confine(
      { dataSource, dataPath, resourcePath, dataSets },
      visible.flatMap((list) => list ?? []),
      confinement,
    );
    return { ref, factory, context: { ...context, ...reach } satisfies ArtifactContext };
  }

  /** Makes a new instance, which must have `method` if one is named. */
  async create<Artifact extends object>(
    artifact: ArtifactRef,
    method?: keyof Artifact & string,
    surroundings?: Surroundings,
  ): Promise<Artifact> {
    const { ref, factory, context } = this.prepare(artifact, surroundings);
    if (isClass(factory)) throw new InvalidInputError(engineMessages.classAsFactory(placeOf(artifact), ref));
    const instance = (await factory(context)) as Artifact | null | undefined;
    for (const { name, meant } of instance instanceof Object ? misspeltMethods(instance) : []) {
      this.runtime.logger().warn(formatMessage(engineMessages.misspeltMethod(placeOf(artifact), ref, name, meant)));
    }
    if (!instance || (method && typeof instance[method] !== 'function')) {
      throw new InvalidInputError(engineMessages.missingMethod(placeOf(artifact), ref, method ?? 'such as beforeStep'));
    }
    return instance;
  }

  async createAll<Artifact extends object>(refs: readonly ArtifactRef[], surroundings?: Surroundings) {
    const instances: Artifact[] = [];
    for (const ref of refs) instances.push(await this.create<Artifact>(ref, undefined, surroundings));
    return instances;
  }

  logStart(unit: Unit, what: string): void {
    const { instanceId, executionId } = this.context;
    this.runtime.logger().info(formatMessage(lifecycleMessages[`${unit}Started`](what, instanceId, executionId)));
  }

  logEnd(unit: Unit, what: string, batchStatus: EndStatus, exitStatus: string): void {
    const { instanceId, executionId } = this.context;
    const failed = batchStatus === 'FAILED';
    const line = lifecycleMessages[`${unit}${failed ? 'Failed' : 'Ended'}`];
    const text = formatMessage(line(what, batchStatus, exitStatus, instanceId, executionId));
    this.runtime.logger()[failed ? 'warn' : 'info'](text);
  }

  #outsideSteps(): Surroundings {
    return { scope: this.scope, step: noStep, dataSource: this.runtime.storage.dataSource };
  }
}

function placeOf({ location }: ArtifactRef): string {
  return location ? `${location.file}:${location.line}: ` : '';
}
