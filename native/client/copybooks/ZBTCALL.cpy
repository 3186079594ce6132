      * The arguments of the local adapter's calls.
       01  ZBT-GROUP                   PIC X(8).
       01  ZBT-NAME2                   PIC X(8).
       01  ZBT-NAME3                   PIC X(8).
       01  ZBT-REGISTRATION            PIC X(12).
       01  ZBT-MIN-CONNECTIONS         PIC S9(9) COMP-5 VALUE 1.
       01  ZBT-MAX-CONNECTIONS         PIC S9(9) COMP-5 VALUE 1.
       01  ZBT-FLAGS                   PIC S9(9) COMP-5 VALUE 0.
       01  ZBT-CONNECTION              PIC X(12)  VALUE LOW-VALUES.
       01  ZBT-REQUEST-TYPE            PIC S9(9) COMP-5 VALUE 1.
       01  ZBT-SERVICE                 PIC X(256).
       01  ZBT-SERVICE-LENGTH          PIC S9(9) COMP-5 VALUE 256.
       01  ZBT-REQUEST                 USAGE POINTER.
       01  ZBT-REQUEST-LENGTH          PIC S9(9) COMP-5.
       01  ZBT-RESPONSE                USAGE POINTER.
       01  ZBT-RESPONSE-LENGTH         PIC S9(9) COMP-5.
      * In seconds. 0 is no limit.
       01  ZBT-WAIT                    PIC S9(9) COMP-5 VALUE 0.
       01  ZBT-RC                      PIC S9(9) COMP-5.
           88  ZBT-OK                  VALUE 0.
       01  ZBT-RSN                     PIC S9(9) COMP-5.
           88  ZBT-TIMED-OUT           VALUE 106.
      * The length of the data that came.
       01  ZBT-RV                      PIC S9(9) COMP-5.
       01  ZBT-USER                    PIC X(64).
       01  ZBT-USER-LENGTH             PIC S9(9) COMP-5 VALUE 64.
       01  ZBT-MESSAGE                 PIC X(512).
       01  ZBT-MESSAGE-LENGTH          PIC S9(9) COMP-5 VALUE 512.
