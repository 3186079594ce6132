import { Decimal } from 'zbatch';

/** The fields of copybooks/transaction.cpy that posting looks at. */
export interface Transaction {
  'TRANSACTION-ID': string;
  'TYPE-CODE': string;
  'CATEGORY-CODE': number;
  AMOUNT: Decimal;
  'CARD-NUMBER': string;
  'MADE-AT': string;
}

export interface Account {
  id: number;
  balance: Decimal;
  creditLimit: Decimal;
  cycleCredit: Decimal;
  cycleDebit: Decimal;
  expires: string;
}

export const REASONS = {
  100: 'INVALID CARD NUMBER FOUND',
  101: 'ACCOUNT RECORD NOT FOUND',
  102: 'OVERLIMIT TRANSACTION',
  103: 'TRANSACTION RECEIVED AFTER ACCT EXPIRATION',
} as const;

export type ReasonCode = keyof typeof REASONS;

export type Balances = Pick<Account, 'balance' | 'cycleCredit' | 'cycleDebit'>;

/** Gives the account's new balances, or why it cannot take the transaction. */
export type PostingRule = (account: Account, transaction: Transaction) => Balances | ReasonCode;

const BILLION = Decimal.from('1000000000.00');

/** The mainframe program works the sum out in a field of nine digits, which drops a tenth. */
function nineDigitsOf(amount: Decimal): Decimal {
  if (amount.abs().lessThan(BILLION)) return amount;
  return amount.minus(amount.dividedBy(BILLION, 0, 'truncation').times(BILLION));
}

/** Why the account cannot take the transaction, if it cannot. */
function refusal(account: Account, transaction: Transaction): ReasonCode | undefined {
  if (transaction['MADE-AT'].slice(0, 10) > account.expires) return 103;
  // The cycle debit is negative, so a refund uses up credit, as it does on the mainframe.
  const used = account.cycleCredit.minus(account.cycleDebit).plus(transaction.AMOUNT);
  return nineDigitsOf(used).greaterThan(account.creditLimit) ? 102 : undefined;
}

export const postingRule: PostingRule = (account, transaction) => {
  const { AMOUNT: amount } = transaction;
  return (
    refusal(account, transaction) ?? {
      balance: account.balance.plus(amount),
      cycleCredit: amount.isNegative() ? account.cycleCredit : account.cycleCredit.plus(amount),
      cycleDebit: amount.isNegative() ? account.cycleDebit.plus(amount) : account.cycleDebit,
    }
  );
};
