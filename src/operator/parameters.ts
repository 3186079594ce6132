import type { Properties } from '../job/context.js';
import { operatorMessages } from '../messages/catalogue/operator.js';
import { InvalidInputError } from '../messages/errors.js';

const MAX_NAME_LENGTH = 255;
const MAX_VALUE_BYTES = 256 * 1024;
const MAX_COUNT = 1000;

/** Numbers and booleans become text. Nothing is ever cut to fit. */
export function checkParameters(parameters: Readonly<Record<string, unknown>>): Properties {
  const entries = Object.entries(parameters).map(([name, value], index) => {
    const refuse = (fault: string) =>
      new InvalidInputError(operatorMessages.invalidParameter(name.slice(0, 80), fault));
    if (index === MAX_COUNT) throw refuse(`a job takes at most ${MAX_COUNT} parameters`);
    if (name === '' || name.length > MAX_NAME_LENGTH) throw refuse(`a name has 1 to ${MAX_NAME_LENGTH} characters`);
    if (!['string', 'number', 'boolean'].includes(typeof value)) throw refuse('its value must be a string');
    if (Buffer.byteLength(String(value)) > MAX_VALUE_BYTES) throw refuse(`its value is over ${MAX_VALUE_BYTES} bytes`);
    return [name, String(value)];
  });
  return Object.fromEntries(entries);
}
