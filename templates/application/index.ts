import { type ArtifactContext, Decimal, defineApplication } from 'zbatch';

interface Account {
  id: string;
  name: string;
  balance: string;
}

export default defineApplication({
  artifacts: {
    addBonus: ({ properties }: ArtifactContext) => {
      const bonus = Decimal.from(properties.bonus ?? '0');
      return {
        processItem: (account: Account) => ({ ...account, balance: Decimal.from(account.balance).plus(bonus) }),
      };
    },
  },
});
