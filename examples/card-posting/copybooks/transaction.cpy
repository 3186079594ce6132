      * A purchase, or with a negative amount a refund: 350 bytes.
       01  CARD-TRANSACTION.
           05  TRANSACTION-ID      PIC X(16).
           05  TYPE-CODE           PIC XX.
           05  CATEGORY-CODE       PIC 9(4).
           05  CHANNEL             PIC X(10).
           05  DESCRIPTION         PIC X(100).
           05  AMOUNT              PIC S9(9)V99.
           05  MERCHANT-ID         PIC 9(9).
           05  MERCHANT-NAME       PIC X(50).
           05  MERCHANT-CITY       PIC X(50).
           05  MERCHANT-ZIP        PIC X(10).
           05  CARD-NUMBER         PIC X(16).
           05  MADE-AT             PIC X(26).
           05  PROCESSED-AT        PIC X(26).
           05  FILLER              PIC X(20).
