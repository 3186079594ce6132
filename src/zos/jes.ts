import { jclMessages } from '../messages/catalogue/zos.js';
import { BatchError } from '../messages/errors.js';
import { prepareSystemFolder, startInitiator } from './emulation/system-folder.js';
import { describeCallFailure, isEmulated, systemAddon, systemCodePage } from './system.js';

const CARD_LENGTH = 80;

/** Gives one job to the internal reader. It runs under this process's user, and outlives the process. */
export function submitToJes(cards: readonly string[]): void {
  const addon = systemAddon();
  if (cards.some((card) => card.length > CARD_LENGTH)) throw new RangeError('A card is too long.');
  if (isEmulated) prepareSystemFolder();
  const failure = addon.submitCards(systemCodePage().encode(cards.map((card) => card.padEnd(CARD_LENGTH)).join('')));
  if (failure) throw new BatchError(jclMessages.notSubmitted(describeCallFailure(failure)));
  if (isEmulated) startInitiator();
}
