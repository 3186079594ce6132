import { message } from '../message.js';

export const engineMessages = {
  noStepContext: message(
    'ZBT3001E',
    () => 'A job listener or decider runs outside any step, so it has no context.step.',
  ),
};
