      * An account's balance in one type and category: 50 bytes.
       01  CATEGORY-BALANCE.
           05  ACCOUNT-ID          PIC 9(11).
           05  TYPE-CODE           PIC XX.
           05  CATEGORY-CODE       PIC 9(4).
           05  BALANCE             PIC S9(9)V99.
           05  FILLER              PIC X(22).
