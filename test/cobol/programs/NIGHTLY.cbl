      * A main program: numbers the lines of a file, and then ends as
      * its PARM says.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. NIGHTLY.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT IN-FILE ASSIGN TO INFILE
               ORGANIZATION LINE SEQUENTIAL.
           SELECT OUT-FILE ASSIGN TO UT-S-OUTFILE.
       DATA DIVISION.
       FILE SECTION.
       FD  IN-FILE.
       01  IN-LINE                 PIC X(3).
       FD  OUT-FILE.
       01  OUT-RECORD.
           05  OUT-NUMBER          PIC 9.
           05  OUT-TEXT            PIC X(3).
       WORKING-STORAGE SECTION.
           COPY ZBTSQL.
       01  LINES-READ              PIC 9 VALUE 0.
       01  CARD                    PIC X(20).
       LINKAGE SECTION.
       01  PARM.
           05  PARM-LENGTH         PIC S9(4) COMP.
           05  PARM-TEXT           PIC X(100).
       PROCEDURE DIVISION USING PARM.
           ACCEPT CARD
           DISPLAY 'CARD ' CARD
           OPEN INPUT IN-FILE
           OPEN OUTPUT OUT-FILE
           PERFORM UNTIL 1 = 0
               READ IN-FILE AT END EXIT PERFORM END-READ
               ADD 1 TO LINES-READ
               MOVE LINES-READ TO OUT-NUMBER
               MOVE IN-LINE TO OUT-TEXT
               WRITE OUT-RECORD
           END-PERFORM
           IF PARM-TEXT (1:3) = 'SQL'
               MOVE 'INSERT INTO runs VALUES (?)' TO ZBT-STATEMENT
               MOVE LINES-READ TO ZBT-IN-NUMBER (1)
               SET ZBT-EXECUTE TO TRUE
               CALL 'ZBTSQL' USING ZBT-SQL
           END-IF
           EVALUATE PARM-TEXT (1:PARM-LENGTH)
               WHEN 'WARN'
                   MOVE 4 TO RETURN-CODE
               WHEN 'SQL,FAIL'
                   MOVE 256 TO RETURN-CODE
               WHEN 'CRASH'
                   CALL 'raise' USING BY VALUE 11
               WHEN 'SPIN'
                   DISPLAY 'SPINNING'
                   PERFORM UNTIL 1 = 0
                       CALL 'C$SLEEP' USING 1
                   END-PERFORM
           END-EVALUATE
           STOP RUN.
