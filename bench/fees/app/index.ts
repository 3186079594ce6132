import { Decimal, defineApplication } from 'zbatch';

interface Payment {
  id: number;
  card: string;
  merchant: string;
  amount: Decimal;
  booked: string;
  currency: string;
}

const RATE = Decimal.from('0.0175');

export default defineApplication({
  artifacts: {
    charge: () => ({
      processItem: ({ id, card, merchant, amount, booked, currency }: Payment) => ({
        id,
        card,
        merchant: merchant.toUpperCase(),
        amount,
        booked,
        currency,
        fee: amount.times(RATE).round(2),
      }),
    }),
    nothing: () => ({ process() {} }),
  },
});
