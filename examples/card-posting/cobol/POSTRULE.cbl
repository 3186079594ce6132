      * The posting rule of rules.ts, in COBOL. It updates the account,
      * or sets REASON-CODE. From the example's folder:
      *   cobc -m -std=ibm -O2 -I copybooks -o cobol/POSTRULE.so
      *        cobol/POSTRULE.cbl
       IDENTIFICATION DIVISION.
       PROGRAM-ID. POSTRULE.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  CREDIT-USED             PIC S9(9)V99.
       LINKAGE SECTION.
           COPY 'transaction.cpy'.
           COPY 'account.cpy'.
       01  REASON-CODE             PIC 9(4).
       PROCEDURE DIVISION USING CARD-TRANSACTION ACCOUNT REASON-CODE.
           MOVE 0 TO RETURN-CODE
           COMPUTE CREDIT-USED = CYCLE-CREDIT - CYCLE-DEBIT + AMOUNT
           EVALUATE TRUE
               WHEN MADE-AT (1:10) > EXPIRES
                   MOVE 103 TO REASON-CODE
               WHEN CREDIT-USED > CREDIT-LIMIT
                   MOVE 102 TO REASON-CODE
               WHEN OTHER
                   MOVE 0 TO REASON-CODE
                   PERFORM UPDATE-BALANCES
           END-EVALUATE
           GOBACK.

      * RETURN-CODE 8 means that a balance has outgrown its field.
       UPDATE-BALANCES.
           IF AMOUNT < 0
               ADD AMOUNT TO BALANCE CYCLE-DEBIT
                   ON SIZE ERROR MOVE 8 TO RETURN-CODE
               END-ADD
           ELSE
               ADD AMOUNT TO BALANCE CYCLE-CREDIT
                   ON SIZE ERROR MOVE 8 TO RETURN-CODE
               END-ADD
           END-IF.
