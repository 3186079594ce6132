      * A card account: 300 bytes.
       01  ACCOUNT.
           05  ACCOUNT-ID          PIC 9(11).
           05  ACTIVE              PIC X.
           05  BALANCE             PIC S9(10)V99.
           05  CREDIT-LIMIT        PIC S9(10)V99.
           05  CASH-LIMIT          PIC S9(10)V99.
           05  OPENED              PIC X(10).
           05  EXPIRES             PIC X(10).
           05  REISSUED            PIC X(10).
           05  CYCLE-CREDIT        PIC S9(10)V99.
           05  CYCLE-DEBIT         PIC S9(10)V99.
           05  ZIP                 PIC X(10).
           05  GROUP-ID            PIC X(10).
           05  FILLER              PIC X(178).
