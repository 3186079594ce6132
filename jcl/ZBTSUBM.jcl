//ZBTSUBM  JOB CLASS=A,MSGCLASS=H
//* Submits a job through the local adapter, and waits for it.
//* The job's user needs the groups ZBTLOCAL and ZBTSUBMT.
//* Rerun this after a failure, and the token file makes it a restart.
//* The step's code is 0 for COMPLETED, or else the exit code * 256.
//*
//         INCLUDE MEMBER=ZBTSITE
//SUBMIT   EXEC PGM=BPXBATSL,REGION=0M,TIME=NOLIMIT
//STDOUT   DD SYSOUT=*
//STDERR   DD SYSOUT=*
//STDPARM  DD *,SYMBOLS=JCLONLY
PGM &ZBATCH/native/build/Release/batchManagerZos
submit --batchManager=LIBERTY+BATCH+MANAGER
--applicationName=SleepyBatchletSample-1.0
--jobXMLName=sleepy-batchlet.xml
--jobParameter=sleep.time.seconds=1
--restartTokenFile=&JOBDIR/ZBTSUBM.token
--wait --getJobLog --jclExitCodes
/*
