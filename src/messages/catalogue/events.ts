import { message } from '../message.js';

export const eventMessages = {
  badPriority: message(
    'ZBT9201E',
    (priority: number) => `A message cannot have the priority ${priority}. Use a whole number from 0 to 9.`,
  ),
};
