import { InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';

/** A request that the HTTP layer itself turns down. */
export class Refusal extends InvalidInputError {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, message: Message, headers: Readonly<Record<string, string>> = {}) {
    super(message);
    this.status = status;
    this.headers = headers;
  }
}
