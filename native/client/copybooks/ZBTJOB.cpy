      * The request and the reply of the service zbatch.job.
       01  ZBT-JOB-REQUEST.
      *    SUBMIT, RESTART, STOP or STATUS.
           05  ZBT-ACTION              PIC X(8)   VALUE 'SUBMIT'.
      *    Y holds the reply back until the job has ended.
           05  ZBT-WAIT-FOR-END        PIC X      VALUE 'N'.
           05  ZBT-APPLICATION         PIC X(128) VALUE SPACES.
           05  ZBT-JOB                 PIC X(128) VALUE SPACES.
      *    A second SUBMIT with the same key starts no second job.
           05  ZBT-SUBMIT-KEY          PIC X(64)  VALUE SPACES.
      *    For RESTART, STOP and STATUS.
           05  ZBT-TARGET-INSTANCE     PIC 9(15)  VALUE ZERO.
      *    Blank entries are passed over.
           05  ZBT-PARAMETER OCCURS 32 TIMES.
               10  ZBT-NAME            PIC X(64)  VALUE SPACES.
               10  ZBT-TEXT            PIC X(256) VALUE SPACES.
       01  ZBT-JOB-REPLY.
           05  ZBT-INSTANCE-ID         PIC 9(15).
           05  ZBT-EXECUTION-ID        PIC 9(15).
           05  ZBT-BATCH-STATUS        PIC X(9).
      *    The job's return code, or 4095 while it runs.
           05  ZBT-JOB-CODE            PIC 9(4).
           05  ZBT-EXIT-STATUS         PIC X(128).
