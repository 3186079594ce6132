      * Adds interest to a loan. The loan's number picks a RETURN-CODE.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. INTEREST.
       DATA DIVISION.
       LINKAGE SECTION.
       01  LOAN.
           05  LOAN-ID             PIC 99 COMP.
           05  HOLDER              PIC X(8).
           05  BALANCE             PIC S9(7)V99 COMP-3.
           05  RATE                PIC S9V999.
           05  TERM                PIC S9(9) COMP-5.
           05  FACTOR              COMP-2.
           05  PAYMENT-COUNT       PIC 9.
           05  PAYMENT             PIC S9(5)V99 OCCURS 0 TO 3
                                   DEPENDING ON PAYMENT-COUNT.
       01  OUTCOME.
           05  HOLDER              PIC X(8).
           05  NEW-BALANCE         PIC S9(7)V99.
       PROCEDURE DIVISION USING LOAN OUTCOME.
           MOVE HOLDER OF LOAN TO HOLDER OF OUTCOME
           COMPUTE NEW-BALANCE ROUNDED = BALANCE * (1 + RATE)
           SUBTRACT 1 FROM TERM
           COMPUTE FACTOR = FACTOR * 2
           ADD 1 TO PAYMENT-COUNT
           MOVE -1.5 TO PAYMENT (PAYMENT-COUNT)
           MOVE LOAN-ID TO RETURN-CODE
           GOBACK.
