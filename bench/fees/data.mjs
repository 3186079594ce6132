// The card payments that the fee jobs read, and what those jobs must make of them.
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';

const BATCH = 10_000;
const CURRENCIES = ['EUR', 'USD', 'GBP'];

export const PAYMENT_COLUMNS = `id bigint PRIMARY KEY, card text NOT NULL, merchant text NOT NULL,
  amount numeric(12,2) NOT NULL, booked date NOT NULL, currency char(3) NOT NULL`;
export const CHARGED_COLUMNS = `${PAYMENT_COLUMNS}, fee numeric(12,2) NOT NULL`;

const twoDigits = (value) => (value < 10 ? `0${value}` : value);
export const money = (cents) => `${Math.floor(cents / 100)}.${twoDigits(cents % 100)}`;
/** 1.75%, rounded half up. */
export const feeOn = (cents) => Math.floor((cents * 175 + 5000) / 10_000);

function line(id, isCharged) {
  const card = 4e15 + id * 7919;
  const merchant = id % 10 === 0 ? `"Smith, Jones and Co ${id % 97}"` : `Merchant ${id % 9973}`;
  const cents = 100 + ((id * 613) % 500_000);
  const rest = `${money(cents)},2025-${twoDigits(1 + (id % 12))}-${twoDigits(1 + (id % 28))},${CURRENCIES[id % 3]}`;
  return isCharged
    ? `${id},${card},${merchant.toUpperCase()},${rest},${money(feeOn(cents))}\n`
    : `${id},${card},${merchant},${rest}\n`;
}

function write(path, rows, isCharged) {
  const file = openSync(path, 'w');
  writeFileSync(file, `id,card,merchant,amount,booked,currency${isCharged ? ',fee' : ''}\n`);
  for (let first = 1; first <= rows; first += BATCH) {
    let text = '';
    for (let id = first; id < first + BATCH && id <= rows; id++) text += line(id, isCharged);
    writeFileSync(file, text);
  }
  // Or the first contender's syncs would wait for this file.
  fsyncSync(file);
  closeSync(file);
}

export const writePayments = (path, rows) => write(path, rows, false);
export const writeCharged = (path, rows) => write(path, rows, true);
