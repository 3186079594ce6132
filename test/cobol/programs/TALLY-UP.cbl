       IDENTIFICATION DIVISION.
       PROGRAM-ID. TALLY-UP.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  CALLS                   PIC 9(4) VALUE 0.
       LINKAGE SECTION.
       01  TOTAL                   PIC 9(4).
       PROCEDURE DIVISION USING TOTAL.
           ADD 1 TO CALLS
           MOVE CALLS TO TOTAL
           GOBACK.
