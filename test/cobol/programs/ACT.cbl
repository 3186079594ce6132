      * Does what it is told, well or badly.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. ACT.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  CALLS                   PIC 9(4) VALUE 0.
       01  SHARED-CALLS            PIC 9(4) COMP EXTERNAL.
       01  ABEND-CODE              PIC S9(9) COMP VALUE 999.
       01  TIMING                  PIC S9(9) COMP VALUE 0.
       01  PLACE                   PIC 9(9) COMP VALUE 9.
       01  SMALL-TABLE.
           05  CELL                PIC X OCCURS 2.
       LINKAGE SECTION.
       01  ACTION                  PIC X(8).
       01  COUNTS.
           05  OWN                 PIC 9(4).
           05  CALLED              PIC 9(4).
           05  SHARED              PIC 9(4).
       01  ELSEWHERE               PIC X(64).
       PROCEDURE DIVISION USING ACTION COUNTS.
           MOVE 0 TO RETURN-CODE
           EVALUATE ACTION
               WHEN 'COUNT'
                   ADD 1 TO CALLS SHARED-CALLS
                   MOVE CALLS TO OWN
                   MOVE SHARED-CALLS TO SHARED
                   CALL 'TALLY-UP' USING CALLED
               WHEN 'DISPLAY'
                   DISPLAY 'ONE ' WITH NO ADVANCING
                   DISPLAY 'LINE'
                   DISPLAY 'A WARNING' UPON SYSERR
                   DISPLAY 'LEFT OPEN' WITH NO ADVANCING
               WHEN 'STOP'
                   MOVE 300 TO RETURN-CODE
                   STOP RUN
               WHEN 'ABEND'
                   CALL 'CEE3ABD' USING ABEND-CODE TIMING
               WHEN 'RANGE'
                   MOVE 'X' TO CELL (PLACE)
               WHEN 'MISSING'
                   CALL 'ABSENT'
               WHEN 'SQL'
                   CALL 'ZBTSQL' USING COUNTS
               WHEN 'GARBAGE'
                   MOVE ALL '*' TO COUNTS
               WHEN 'OVERRUN'
                   DISPLAY 'ABOUT TO OVERRUN'
                   SET ADDRESS OF ELSEWHERE TO ADDRESS OF COUNTS
                   MOVE SPACES TO ELSEWHERE
           END-EVALUATE
           GOBACK.
