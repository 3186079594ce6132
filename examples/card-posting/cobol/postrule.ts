// Written by "zbatch cobol stub" from POSTRULE.cbl. Write it again when that changes.
import { cobolStub } from 'zbatch';
import type { Decimal } from 'zbatch/records';

export type PostruleParameters = {
  'CARD-TRANSACTION': {
    /** PIC X(16) */
    'TRANSACTION-ID': string;
    /** PIC XX */
    'TYPE-CODE': string;
    /** PIC 9(4) */
    'CATEGORY-CODE': number;
    /** PIC X(10) */
    CHANNEL: string;
    /** PIC X(100) */
    DESCRIPTION: string;
    /** PIC S9(9)V99 */
    AMOUNT: Decimal;
    /** PIC 9(9) */
    'MERCHANT-ID': number;
    /** PIC X(50) */
    'MERCHANT-NAME': string;
    /** PIC X(50) */
    'MERCHANT-CITY': string;
    /** PIC X(10) */
    'MERCHANT-ZIP': string;
    /** PIC X(16) */
    'CARD-NUMBER': string;
    /** PIC X(26) */
    'MADE-AT': string;
    /** PIC X(26) */
    'PROCESSED-AT': string;
  };
  ACCOUNT: {
    /** PIC 9(11) */
    'ACCOUNT-ID': number;
    /** PIC X */
    ACTIVE: string;
    /** PIC S9(10)V99 */
    BALANCE: Decimal;
    /** PIC S9(10)V99 */
    'CREDIT-LIMIT': Decimal;
    /** PIC S9(10)V99 */
    'CASH-LIMIT': Decimal;
    /** PIC X(10) */
    OPENED: string;
    /** PIC X(10) */
    EXPIRES: string;
    /** PIC X(10) */
    REISSUED: string;
    /** PIC S9(10)V99 */
    'CYCLE-CREDIT': Decimal;
    /** PIC S9(10)V99 */
    'CYCLE-DEBIT': Decimal;
    /** PIC X(10) */
    ZIP: string;
    /** PIC X(10) */
    'GROUP-ID': string;
  };
  /** PIC 9(4) */
  'REASON-CODE': number;
};

export const loadPostrule = cobolStub<PostruleParameters>({
  program: 'POSTRULE',
  linkage: [
    '01 CARD-TRANSACTION.',
    '05 TRANSACTION-ID PIC X(16).',
    '05 TYPE-CODE PIC XX.',
    '05 CATEGORY-CODE PIC 9(4).',
    '05 CHANNEL PIC X(10).',
    '05 DESCRIPTION PIC X(100).',
    '05 AMOUNT PIC S9(9)V99.',
    '05 MERCHANT-ID PIC 9(9).',
    '05 MERCHANT-NAME PIC X(50).',
    '05 MERCHANT-CITY PIC X(50).',
    '05 MERCHANT-ZIP PIC X(10).',
    '05 CARD-NUMBER PIC X(16).',
    '05 MADE-AT PIC X(26).',
    '05 PROCESSED-AT PIC X(26).',
    '05 FILLER PIC X(20).',
    '01 ACCOUNT.',
    '05 ACCOUNT-ID PIC 9(11).',
    '05 ACTIVE PIC X.',
    '05 BALANCE PIC S9(10)V99.',
    '05 CREDIT-LIMIT PIC S9(10)V99.',
    '05 CASH-LIMIT PIC S9(10)V99.',
    '05 OPENED PIC X(10).',
    '05 EXPIRES PIC X(10).',
    '05 REISSUED PIC X(10).',
    '05 CYCLE-CREDIT PIC S9(10)V99.',
    '05 CYCLE-DEBIT PIC S9(10)V99.',
    '05 ZIP PIC X(10).',
    '05 GROUP-ID PIC X(10).',
    '05 FILLER PIC X(178).',
    '01 REASON-CODE PIC 9(4).',
  ],
});
