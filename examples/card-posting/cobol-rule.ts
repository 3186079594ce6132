import type { ArtifactContext } from 'zbatch';
import { loadPostrule } from './cobol/postrule.js';
import type { PostingRule, ReasonCode } from './rules.js';

/** The rule of cobol/POSTRULE.cbl, through its stub. The fields that it is not given are spaces and zeros. */
export async function loadCobolRule(context: ArtifactContext): Promise<PostingRule> {
  const postRule = await loadPostrule(context);
  return (account, transaction) => {
    const result = postRule({
      'CARD-TRANSACTION': { AMOUNT: transaction.AMOUNT, 'MADE-AT': transaction['MADE-AT'] },
      ACCOUNT: {
        BALANCE: account.balance,
        'CREDIT-LIMIT': account.creditLimit,
        EXPIRES: account.expires,
        'CYCLE-CREDIT': account.cycleCredit,
        'CYCLE-DEBIT': account.cycleDebit,
      },
    });
    if (result.returnCode !== 0) throw new Error(`A balance of account ${account.id} has outgrown its field.`);
    if (result['REASON-CODE'] !== 0) return result['REASON-CODE'] as ReasonCode;
    const { BALANCE: balance, 'CYCLE-CREDIT': cycleCredit, 'CYCLE-DEBIT': cycleDebit } = result.ACCOUNT;
    return { balance, cycleCredit, cycleDebit };
  };
}
