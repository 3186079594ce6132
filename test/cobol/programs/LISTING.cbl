      * A main program that writes its output as its PARM says.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. LISTING.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT IN-FILE ASSIGN TO INFILE
               ORGANIZATION LINE SEQUENTIAL.
           SELECT LINES-OUT ASSIGN TO OUTFILE
               ORGANIZATION LINE SEQUENTIAL.
           SELECT RECORDS-OUT ASSIGN TO OUTFILE.
           SELECT WORK-FILE ASSIGN TO SORTWK01.
       DATA DIVISION.
       FILE SECTION.
       FD  IN-FILE.
       01  IN-LINE                 PIC X(3).
       FD  LINES-OUT.
       01  OUT-LINE                PIC X(3).
       FD  RECORDS-OUT.
       01  OUT-RECORD              PIC X(3).
       SD  WORK-FILE.
       01  WORK-RECORD             PIC X(3).
       LINKAGE SECTION.
       01  PARM.
           05  PARM-LENGTH         PIC S9(4) COMP.
           05  PARM-TEXT           PIC X(100).
       PROCEDURE DIVISION USING PARM.
           IF PARM-TEXT = 'SORT'
               SORT WORK-FILE DESCENDING WORK-RECORD
                   USING IN-FILE GIVING RECORDS-OUT
           ELSE
               OPEN OUTPUT LINES-OUT
               WRITE OUT-LINE FROM 'END'
           END-IF
           IF PARM-TEXT = 'CLOSE'
               CLOSE LINES-OUT
           END-IF
           STOP RUN.
