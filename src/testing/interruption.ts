// A planned failure or stop is a listener added to the steps. No skip or retry covers a listener's error.
import type { ExecutionControl } from '../engine/execution-control.js';
import type { JobDefinition } from '../job/application.js';
import type { StepListener } from '../job/artifacts.js';
import type { ArtifactContext } from '../job/context.js';
import type { Flow, JobElement } from '../job/model.js';
import { testingMessages } from '../messages/catalogue/testing.js';
import { BatchError } from '../messages/errors.js';

export interface ItemPlace {
  /** From 1, counted from where this execution of the step or partition begins. */
  readonly item: number;
  /** The default is the first step, or partition, to get that far. */
  readonly step?: string;
  readonly partition?: number;
  /** `read`, the default: as soon as it is read. `write`: once its chunk is written, just before the commit. */
  readonly after?: 'read' | 'write';
}

/** Happens once, when the job reaches an item. */
export class Interruption {
  readonly option: 'failAt' | 'stopAt';
  readonly place: ItemPlace;
  hasHappened = false;

  constructor(option: 'failAt' | 'stopAt', place: number | ItemPlace) {
    this.option = option;
    this.place = typeof place === 'number' ? { item: place } : place;
  }

  addTo({ model, artifacts, errors }: JobDefinition, control: ExecutionControl): JobDefinition {
    const ref = `zbatch/testing ${this.option}`;
    const inFlow = (flow: Flow): Flow => ({ ...flow, elements: flow.elements.map(listening) });
    const listening = (element: JobElement): JobElement => {
      if (element.kind === 'flow') return inFlow(element);
      if (element.kind === 'split') return { ...element, flows: element.flows.map(inFlow) };
      if (element.kind === 'decision' || element.id !== (this.place.step ?? element.id)) return element;
      return { ...element, listeners: [...element.listeners, { ref, properties: [] }] };
    };
    return {
      model: { ...model, elements: model.elements.map(listening) },
      artifacts: { ...artifacts, [ref]: (context) => this.#listener(context, control) },
      errors,
    };
  }

  #listener({ step }: ArtifactContext, control: ExecutionControl): StepListener {
    const { item, partition = step.partition?.index, after = 'read' } = this.place;
    if (partition !== step.partition?.index) return {};
    let records = 0;
    const reach = (moment: typeof after) => {
      if (moment !== after || records < item || this.hasHappened) return;
      this.hasHappened = true;
      if (this.option === 'failAt') throw new BatchError(testingMessages.plannedFailure(step.stepName, item));
      control.request('stop');
    };
    const count = () => {
      records++;
      reach('read');
    };
    return {
      beforeChunk() {
        records = step.metrics.READ_COUNT + step.metrics.READ_SKIP_COUNT;
      },
      afterRead: (read) => read !== null && count(),
      onSkipReadItem: count,
      afterChunk: () => reach('write'),
    };
  }
}
