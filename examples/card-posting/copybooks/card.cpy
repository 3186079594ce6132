      * Whose card it is, and which account it draws on: 50 bytes.
       01  CARD.
           05  CARD-NUMBER         PIC X(16).
           05  CUSTOMER-ID         PIC 9(9).
           05  ACCOUNT-ID          PIC 9(11).
           05  FILLER              PIC X(14).
