// Makes input for post-daily: zbatch run jobs/generate.ts -p output=DIR -p transactions=1000000 -p seed=1
import { type ArtifactContext, Decimal, type ItemReader, job, parameter, recordWriter, step } from 'zbatch';

/** What a record is made from. `pick` gives a whole number below its limit. */
type Make = (id: number, pick: (limit: number) => number, accounts: number) => object;

const TRANSACTIONS_PER_ACCOUNT = 10;
const cents = (units: number) => Decimal.fromUnits(units, 2);
const cardNumber = (id: number) => `4${String(id).padStart(15, '0')}`;

const account: Make = (id, pick) => ({
  'ACCOUNT-ID': id,
  ACTIVE: 'Y',
  BALANCE: cents(pick(100_000)),
  'CREDIT-LIMIT': cents(150_000 + pick(800_000)),
  'CASH-LIMIT': cents(100_000),
  OPENED: '2019-03-01',
  EXPIRES: id % 50 === 7 ? '2024-04-30' : '2029-02-28',
  REISSUED: '2024-03-01',
  'CYCLE-CREDIT': cents(0),
  'CYCLE-DEBIT': cents(0),
  ZIP: `${10_000 + pick(90_000)}`,
  'GROUP-ID': 'STANDARD',
});

/** One card in a hundred names an account that does not exist. */
const card: Make = (id, _pick, accounts) => ({
  'CARD-NUMBER': cardNumber(id),
  'CUSTOMER-ID': id,
  'ACCOUNT-ID': id % 100 === 9 ? accounts + id : id,
});

const categoryBalance: Make = (id) => ({ 'ACCOUNT-ID': id, 'TYPE-CODE': '01', 'CATEGORY-CODE': 1, BALANCE: cents(0) });

const transaction: Make = (id, pick, accounts) => {
  const isRefund = pick(6) === 0;
  const amount = cents(1 + pick(60_000));
  const merchant = 1 + pick(5000);
  return {
    'TRANSACTION-ID': String(id).padStart(16, '0'),
    'TYPE-CODE': isRefund ? '03' : '01',
    'CATEGORY-CODE': 1 + pick(3),
    CHANNEL: pick(2) === 0 ? 'TERMINAL' : 'ONLINE',
    DESCRIPTION: `${isRefund ? 'Refund from' : 'Purchase at'} shop ${merchant}`,
    AMOUNT: isRefund ? amount.negated() : amount,
    'MERCHANT-ID': merchant,
    'MERCHANT-NAME': `Shop ${merchant}`,
    'MERCHANT-CITY': `Town ${merchant % 200}`,
    'MERCHANT-ZIP': `${10_000 + merchant}`,
    'CARD-NUMBER': cardNumber(pick(100) === 0 ? 0 : 1 + pick(accounts)),
    'MADE-AT': '2024-05-17 12:00:00.000000',
    'PROCESSED-AT': '',
  };
};

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  const twice = Math.imul(once ^ (once >>> 16), 0x45d9f3b);
  return (twice ^ (twice >>> 16)) >>> 0;
}

function wholeNumber(name: string, text = ''): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Error(`The parameter ${name} is "${text}", but must be a whole number of up to nine digits.`);
}

/** A record depends only on the seed and its number, so the count so far is all that a restart needs. */
function generator(make: Make) {
  return ({ properties }: ArtifactContext): ItemReader<object, number> => {
    const transactions = wholeNumber('transactions', properties.transactions);
    const seed = scramble(wholeNumber('seed', properties.seed));
    const accounts = Math.ceil(transactions / TRANSACTIONS_PER_ACCOUNT);
    const count = make === transaction ? transactions : accounts;
    const before = make === transaction ? wholeNumber('first', properties.first) - 1 : 0;
    let made = 0;
    return {
      open(checkpoint) {
        made = checkpoint ?? 0;
      },
      readItem() {
        if (made === count) return null;
        let state = scramble(++made) ^ seed;
        return make(before + made, (limit) => scramble(++state) % limit, accounts);
      },
      checkpointInfo: () => made,
      progress: () => (count > 0 ? made / count : 1),
    };
  };
}

const file = (name: string, copybook: string, make: Make) =>
  step(name)
    .read(generator(make), {
      transactions: parameter('transactions', 100_000),
      seed: parameter('seed', 1),
      first: parameter('first', 1),
    })
    .write(recordWriter, { path: `${parameter('output', 'in')}/${name}.ebcdic`, copybook: `copybooks/${copybook}.cpy` })
    .itemCount(10_000);

export default job('generate').steps(
  file('acctdata', 'account', account),
  file('cardxref', 'card', card),
  file('tcatbal', 'category-balance', categoryBalance),
  file('dailytran', 'transaction', transaction),
);
