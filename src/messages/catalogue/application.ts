import { message } from '../message.js';

export const applicationMessages = {
  /** The id of an error of ours that an application makes from its own text. */
  ownText: message('ZBT3030E', (text: string) => text),
};
