       01  PAYMENT.
           05  ID      PIC 9(3).
           05  AMOUNT  PIC S9(5)V99 COMP-3.
