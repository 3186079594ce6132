// A missing required value becomes empty, so that a file with schema errors still gets the model's checks.
import type {
  ArtifactRef,
  Chunk,
  ErrorFilter,
  Flow,
  Job,
  JobElement,
  Partition,
  Property,
  StaticPlan,
  Step,
  Transition,
} from '../model.js';
import { attributeOf, childNamed, childrenNamed, type XmlElement } from '../xml/parse-xml.js';

export function toJob(job: XmlElement): Job {
  return {
    ...identity(job),
    restartable: attributeOf(job, 'restartable'),
    properties: propertiesOf(job),
    listeners: listenersOf(job),
    elements: elementsOf(job),
  };
}

const required = (element: XmlElement, name: string): string => attributeOf(element, name) ?? '';

const identity = (element: XmlElement) => ({ id: required(element, 'id').trim(), location: element.location });

function child<Model>(parent: XmlElement, name: string, toModel: (element: XmlElement) => Model): Model | undefined {
  const element = childNamed(parent, name);
  return element && toModel(element);
}

function toProperties(list: XmlElement): Property[] {
  return list.children.map((property) => ({ name: required(property, 'name'), value: required(property, 'value') }));
}

const propertiesOf = (owner: XmlElement): Property[] => child(owner, 'properties', toProperties) ?? [];

const listenersOf = (owner: XmlElement): ArtifactRef[] =>
  childNamed(owner, 'listeners')?.children.map(toArtifact) ?? [];

function toArtifact(element: XmlElement): ArtifactRef {
  return { ref: required(element, 'ref'), properties: propertiesOf(element), location: element.location };
}

function elementsOf(parent: XmlElement): JobElement[] {
  return parent.children.flatMap((element): JobElement | [] => {
    switch (element.name) {
      case 'step':
        return toStep(element);
      case 'flow':
        return toFlow(element);
      case 'split':
        return {
          kind: 'split',
          ...identity(element),
          next: attributeOf(element, 'next'),
          flows: element.children.map(toFlow),
        };
      case 'decision':
        return {
          kind: 'decision',
          ...identity(element),
          decider: toArtifact(element),
          transitions: transitionsOf(element),
        };
      default:
        return [];
    }
  });
}

function transitionsOf(parent: XmlElement): Transition[] {
  return parent.children.flatMap((element): Transition | [] => {
    const { name: kind, location } = element;
    const on = required(element, 'on');
    const exitStatus = attributeOf(element, 'exit-status');
    if (kind === 'next') return { kind, on, to: required(element, 'to'), location };
    if (kind === 'stop') return { kind, on, exitStatus, restart: attributeOf(element, 'restart'), location };
    return kind === 'end' || kind === 'fail' ? { kind, on, exitStatus, location } : [];
  });
}

function toFlow(flow: XmlElement): Flow {
  return {
    kind: 'flow',
    ...identity(flow),
    next: attributeOf(flow, 'next'),
    elements: elementsOf(flow),
    transitions: transitionsOf(flow),
  };
}

function toStep(step: XmlElement): Step {
  return {
    kind: 'step',
    ...identity(step),
    next: attributeOf(step, 'next'),
    startLimit: attributeOf(step, 'start-limit'),
    allowStartIfComplete: attributeOf(step, 'allow-start-if-complete'),
    properties: propertiesOf(step),
    listeners: listenersOf(step),
    batchlet: child(step, 'batchlet', toArtifact),
    chunk: child(step, 'chunk', toChunk),
    partition: child(step, 'partition', toPartition),
    transitions: transitionsOf(step),
  };
}

function toChunk(chunk: XmlElement): Chunk {
  const missing: ArtifactRef = { ref: '', properties: [], location: chunk.location };
  return {
    reader: child(chunk, 'reader', toArtifact) ?? missing,
    processor: child(chunk, 'processor', toArtifact),
    writer: child(chunk, 'writer', toArtifact) ?? missing,
    checkpointAlgorithm: child(chunk, 'checkpoint-algorithm', toArtifact),
    checkpointPolicy: attributeOf(chunk, 'checkpoint-policy'),
    itemCount: attributeOf(chunk, 'item-count'),
    timeLimit: attributeOf(chunk, 'time-limit'),
    skipLimit: attributeOf(chunk, 'skip-limit'),
    retryLimit: attributeOf(chunk, 'retry-limit'),
    skippable: child(chunk, 'skippable-exception-classes', toErrorFilter),
    retryable: child(chunk, 'retryable-exception-classes', toErrorFilter),
    noRollback: child(chunk, 'no-rollback-exception-classes', toErrorFilter),
    location: chunk.location,
  };
}

function toErrorFilter(filter: XmlElement): ErrorFilter {
  const classes = (name: string) => childrenNamed(filter, name).map((entry) => required(entry, 'class').trim());
  return { include: classes('include'), exclude: classes('exclude') };
}

function toPartition(partition: XmlElement): Partition {
  return {
    plan: child(partition, 'plan', toPlan),
    mapper: child(partition, 'mapper', toArtifact),
    collector: child(partition, 'collector', toArtifact),
    analyzer: child(partition, 'analyzer', toArtifact),
    reducer: child(partition, 'reducer', toArtifact),
    location: partition.location,
  };
}

function toPlan(plan: XmlElement): StaticPlan {
  return {
    partitions: attributeOf(plan, 'partitions'),
    threads: attributeOf(plan, 'threads'),
    properties: plan.children.map((list) => ({
      partition: attributeOf(list, 'partition'),
      properties: toProperties(list),
    })),
    location: plan.location,
  };
}
