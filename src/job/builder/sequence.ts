import { builderMessages } from '../../messages/catalogue/job.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { JobElement } from '../model.js';
import type { ElementBuilder } from './element-builder.js';
import { mergeInline, type Part } from './inline.js';

/** The models of some builders, as they stand. `owner` is what a message calls their holder. */
export function gather<Model extends JobElement>(
  owner: string,
  builders: readonly ElementBuilder<Model>[],
): Part<Model[]> {
  const parts = builders.map((builder, index) => {
    if (!builder?.part) throw new InvalidInputError(builderMessages.notAnElement(index + 1, owner));
    return builder.part;
  });
  return { ...mergeInline(parts), model: parts.map(({ model }) => model) };
}

/** Each element goes on to the one that follows, unless it says otherwise. */
export function inSequence(elements: readonly JobElement[]): JobElement[] {
  return elements.map((element, index) => {
    const following = elements[index + 1];
    if (!following) return element;
    if (element.kind !== 'decision') return { ...element, next: element.next ?? following.id };
    if (element.transitions.some(({ on }) => on === '*')) return element;
    return { ...element, transitions: [...element.transitions, { kind: 'next', on: '*', to: following.id }] };
  });
}
