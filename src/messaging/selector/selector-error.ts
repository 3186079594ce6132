import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { InvalidInputError } from '../../messages/errors.js';

const CONTEXT = 80;

export class SelectorError extends InvalidInputError {
  /** Counted from 1. */
  readonly position: number;

  constructor(selector: string, offset: number, cause: string) {
    const before = selector.slice(Math.max(0, offset - CONTEXT), offset);
    const excerpt = `${before}>>>${selector.slice(offset, offset + CONTEXT)}`.replace(/\s+/g, ' ');
    super(messagingMessages.badSelector(offset + 1, cause, excerpt));
    this.position = offset + 1;
  }
}
