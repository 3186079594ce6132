import { Decimal, defineApplication } from 'zbatch';
import { codePage, recordFormat } from 'zbatch/records';

interface Payment {
  readonly id: string;
  readonly currency: string;
  readonly amount: string;
}

const WEEKEND = [0, 6];

export default defineApplication({
  services: {
    /** From a date as YYYYMMDD to the next weekday. */
    'next-business-day'(request, { codepage }) {
      const text = codePage(codepage).decode(request);
      const day = new Date(text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'));
      if (Number.isNaN(day.getTime())) throw new Error(`"${text}" is not a date.`);
      do day.setUTCDate(day.getUTCDate() + 1);
      while (WEEKEND.includes(day.getUTCDay()));
      return day.toISOString().slice(0, 10).replaceAll('-', '');
    },
  },

  artifacts: {
    /** Asks the COBOL program FXRATES what each payment is worth. */
    toEuros({ properties, callHosted, resourcePath }) {
      const format = recordFormat<{ 'CURRENCY-CODE': string; AMOUNT: Decimal; 'EURO-AMOUNT': Decimal }>({
        copybook: resourcePath('copybooks/CONVERT.cpy'),
        codepage: properties.codepage,
      });
      return {
        async processItem(payment: Payment) {
          const request = format.encode({
            'CURRENCY-CODE': payment.currency,
            AMOUNT: Decimal.from(payment.amount),
            'EURO-AMOUNT': Decimal.from(0),
          });
          const response = await callHosted('FXRATES/CONVERT', request);
          return { ...payment, euros: format.decode(response)['EURO-AMOUNT'], valueDate: properties.valueDate };
        },
      };
    },
  },
});
