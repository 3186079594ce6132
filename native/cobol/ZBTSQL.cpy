      * CALL 'ZBTSQL' USING ZBT-SQL runs a statement in the step's own
      * transaction. Copy this into WORKING-STORAGE, and never
      * INITIALIZE it. Enterprise COBOL needs ARITH(EXTEND).
       01  ZBT-SQL.
           05  FILLER                  PIC X(4) VALUE X'E9C2E301'.
           05  ZBT-ACTION              PIC X VALUE SPACE.
               88  ZBT-EXECUTE         VALUE 'E'.
               88  ZBT-QUERY           VALUE 'Q'.
               88  ZBT-FETCH           VALUE 'F'.
           05  ZBT-CURSOR              PIC 99 VALUE 0.
           05  ZBT-SQLCODE             PIC S9(9) COMP VALUE 0.
               88  ZBT-OK              VALUE 0.
               88  ZBT-NOT-FOUND       VALUE 100.
               88  ZBT-FAILED          VALUE -1.
           05  ZBT-SQLSTATE            PIC X(5) VALUE '00000'.
           05  ZBT-ROW-COUNT           PIC 9(9) COMP VALUE 0.
           05  ZBT-MESSAGE             PIC X(256) VALUE SPACES.
           05  ZBT-STATEMENT           PIC X(4096) VALUE SPACES.
      * One for each ?. Set the number, the text or the null.
           05  ZBT-INPUTS              VALUE LOW-VALUES.
               10  FILLER              OCCURS 32.
                   15  ZBT-IN-NUMBER   PIC S9(20)V9(11) COMP-3.
                   15  ZBT-IN-TEXT     PIC X(256).
                   15  FILLER          PIC X.
                       88  ZBT-IN-NULL VALUE 'Y'.
      * One for each column of the row.
           05  ZBT-OUTPUTS             VALUE LOW-VALUES.
               10  FILLER              OCCURS 32.
                   15  ZBT-OUT-NUMBER  PIC S9(20)V9(11) COMP-3.
                   15  ZBT-OUT-TEXT    PIC X(256).
                   15  FILLER          PIC X.
                       88  ZBT-OUT-NULL VALUE 'Y'.
