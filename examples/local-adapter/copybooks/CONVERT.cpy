      * What FXRATES is asked, and with EURO-AMOUNT filled in answers.
       01  CONVERSION.
           05  CURRENCY-CODE           PIC X(3).
           05  AMOUNT                  PIC S9(9)V99 COMP-3.
           05  EURO-AMOUNT             PIC S9(9)V99 COMP-3 VALUE 0.
