      * A transaction as it came, and why it was not posted: 430 bytes.
       01  REJECT.
           05  ORIGINAL            PIC X(350).
           05  REASON-CODE         PIC 9(4).
           05  REASON              PIC X(76).
