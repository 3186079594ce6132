import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { CHECKPOINT_TABLES } from '../../repository/migrations/data-source-tables.js';

/** A changed checkpoint would make another job lose or double records, and the rejects hold other jobs' data. */
export function refuseOwnTable(unquotedName: string): void {
  if (CHECKPOINT_TABLES.some(({ name }) => name === unquotedName.toLowerCase()))
    throw new InvalidInputError(sqlStreamMessages.ownTable(unquotedName));
}
