import { sqlBatchlet, withDefaults } from 'zbatch';

/** Every instance starts from the input files alone. sqlWriter puts a field such as ACCOUNT-ID into account_id. */
export const createTables = withDefaults(sqlBatchlet, {
  statement: `
    DROP TABLE IF EXISTS accounts;
    CREATE TABLE accounts (
      account_id INTEGER PRIMARY KEY, active TEXT, balance DECIMAL(12,2), credit_limit DECIMAL(12,2),
      cash_limit DECIMAL(12,2), opened TEXT, expires TEXT, reissued TEXT, cycle_credit DECIMAL(12,2),
      cycle_debit DECIMAL(12,2), zip TEXT, group_id TEXT);

    DROP TABLE IF EXISTS cards;
    CREATE TABLE cards (card_number TEXT PRIMARY KEY, customer_id INTEGER, account_id INTEGER) WITHOUT ROWID;

    DROP TABLE IF EXISTS category_balances;
    CREATE TABLE category_balances (
      account_id INTEGER, type_code TEXT, category_code INTEGER, balance DECIMAL(11,2),
      PRIMARY KEY (account_id, type_code, category_code)) WITHOUT ROWID;

    DROP TABLE IF EXISTS posted;
    CREATE TABLE posted (
      transaction_id TEXT PRIMARY KEY, type_code TEXT, category_code INTEGER, channel TEXT, description TEXT,
      amount DECIMAL(11,2), merchant_id INTEGER, merchant_name TEXT, merchant_city TEXT, merchant_zip TEXT,
      card_number TEXT, made_at TEXT, processed_at TEXT);

    DROP TABLE IF EXISTS rejected;
    CREATE TABLE rejected (position INTEGER PRIMARY KEY, transaction_id TEXT, amount DECIMAL(11,2), code INTEGER);

    -- SQLite's own sum is not exact.
    DROP TABLE IF EXISTS opening_totals;
    DROP VIEW IF EXISTS totals;
    CREATE VIEW totals AS SELECT * FROM
      (SELECT decimal_sum(balance) AS balance, decimal_sum(cycle_credit) AS credit, decimal_sum(cycle_debit) AS debit
       FROM accounts),
      (SELECT count(*) AS categories, decimal_sum(balance) AS category_balance FROM category_balances)`,
});
