import type { ArtifactContext, ItemProcessor } from 'zbatch';
import { bytesOf, codePage } from 'zbatch/records';
import { loadCobolRule } from './cobol-rule.js';
import { type Account, postingRule, REASONS, type ReasonCode, type Transaction } from './rules.js';

const FIND_ACCOUNT = `
  SELECT accounts.account_id AS id, balance, credit_limit AS creditLimit, cycle_credit AS cycleCredit,
    cycle_debit AS cycleDebit, expires
  FROM cards LEFT JOIN accounts USING (account_id) WHERE card_number = ?`;

const UPDATE_ACCOUNT = 'UPDATE accounts SET balance = ?, cycle_credit = ?, cycle_debit = ? WHERE account_id = ?';

const ADD_TO_CATEGORY = `
  INSERT INTO category_balances VALUES (?, ?, ?, ?)
  ON CONFLICT DO UPDATE SET balance = decimal_add(balance, excluded.balance)`;

const EBCDIC = codePage('037');

/** Its SQL runs in the chunk's transaction, so each transaction sees the balances that those before it left. */
export async function postTransaction(context: ArtifactContext): Promise<ItemProcessor<Transaction>> {
  const { dataSource, properties, job } = context;
  const { rule = 'typescript' } = properties;
  if (rule !== 'typescript' && rule !== 'cobol')
    throw new Error(`"rule" is "${rule}", but must be typescript or cobol.`);
  const post = rule === 'cobol' ? await loadCobolRule(context) : postingRule;
  const database = dataSource();
  const processedAt = properties.timestamp ?? localTimestamp(job.createTime);

  return {
    async processItem(transaction) {
      const [account] = await database.query<Account | { id: null }>(FIND_ACCOUNT, [transaction['CARD-NUMBER']]);
      if (!account) return rejected(transaction, 100);
      if (account.id === null) return rejected(transaction, 101);
      const posted = post(account, transaction);
      if (typeof posted === 'number') return rejected(transaction, posted);

      const { AMOUNT: amount, 'TYPE-CODE': type, 'CATEGORY-CODE': category } = transaction;
      await database.execute(UPDATE_ACCOUNT, [posted.balance, posted.cycleCredit, posted.cycleDebit, account.id]);
      await database.execute(ADD_TO_CATEGORY, [account.id, type, category, amount]);
      return { outcome: 'posted', row: { ...transaction, 'PROCESSED-AT': processedAt } };
    },
  };
}

function rejected(transaction: Transaction, code: ReasonCode) {
  // A code page has a character for every byte, so the record is written just as it was read.
  const original = EBCDIC.decode(bytesOf(transaction) as Buffer);
  return {
    outcome: 'rejected',
    row: { transactionId: transaction['TRANSACTION-ID'], amount: transaction.AMOUNT, code },
    record: { ORIGINAL: original, 'REASON-CODE': code, REASON: REASONS[code] },
  };
}

/** As Db2 writes one, to the hundredth of a second: 2024-05-17-21.30.05.120000. */
function localTimestamp(time: Date): string {
  const local = new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString();
  return `${local.slice(0, 22).replace('T', '-').replaceAll(':', '.')}0000`;
}
