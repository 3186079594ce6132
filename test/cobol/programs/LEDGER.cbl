      * Books an entry, and then adds up the ledger row by row. It
      * checks no SQLCODE but 100.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. LEDGER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
           COPY ZBTSQL.
       LINKAGE SECTION.
       01  BOOKING.
           05  ENTRY-ID            PIC 9(4).
           05  AMOUNT              PIC S9(15)V99 COMP-3.
           05  MEMO                PIC X(20).
           05  OTHER-QUERY         PIC X(60).
       01  SUMMARY.
           05  TOTAL               PIC S9(15)V99 COMP-3.
           05  NULL-MEMOS          PIC 9(4).
           05  LAST-MEMO           PIC X(20).
       PROCEDURE DIVISION USING BOOKING SUMMARY.
           MOVE 'INSERT INTO ledger VALUES (?, ?, ?)' TO ZBT-STATEMENT
           MOVE ENTRY-ID TO ZBT-IN-NUMBER (1)
           MOVE AMOUNT TO ZBT-IN-NUMBER (2)
           MOVE MEMO TO ZBT-IN-TEXT (3)
           IF MEMO = SPACES
               SET ZBT-IN-NULL (3) TO TRUE
           END-IF
           SET ZBT-EXECUTE TO TRUE
           CALL 'ZBTSQL' USING ZBT-SQL
           IF ZBT-FAILED
               DISPLAY 'SQLSTATE ' ZBT-SQLSTATE
               GOBACK
           END-IF
           EVALUATE MEMO
               WHEN 'STOP'
                   STOP RUN
               WHEN 'REJECT'
                   MOVE 8 TO RETURN-CODE
                   GOBACK
           END-EVALUATE

           MOVE 'SELECT amount, memo FROM ledger ORDER BY id'
               TO ZBT-STATEMENT
           IF OTHER-QUERY NOT = SPACES
               MOVE OTHER-QUERY TO ZBT-STATEMENT
           END-IF
           SET ZBT-QUERY TO TRUE
           CALL 'ZBTSQL' USING ZBT-SQL
           SET ZBT-FETCH TO TRUE
           PERFORM UNTIL ZBT-NOT-FOUND
               IF ZBT-OK
                   ADD ZBT-OUT-NUMBER (1) TO TOTAL
                   MOVE ZBT-OUT-TEXT (2) TO LAST-MEMO
                   IF ZBT-OUT-NULL (2)
                       ADD 1 TO NULL-MEMOS
                   END-IF
               END-IF
               CALL 'ZBTSQL' USING ZBT-SQL
           END-PERFORM
           GOBACK.
