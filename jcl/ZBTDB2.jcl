//ZBTDB2   JOB CLASS=A,MSGCLASS=H
//* Creates the repository's tables, and lets the servers use them.
//* Run it as a user who can create tables in the schema. The group
//* ZBTSERV must be a secondary authorization id of the servers.
//*
//         INCLUDE MEMBER=ZBTSITE
//WRITE    EXEC PGM=BPXBATSL,REGION=0M,MEMLIMIT=2G
//STDOUT   DD PATHOPTS=(OWRONLY,OCREAT,OTRUNC),
//            PATHMODE=(SIRUSR,SIWUSR),
//            PATH='&JOBDIR/repository.sql'
//STDERR   DD SYSOUT=*
//STDPARM  DD *,SYMBOLS=JCLONLY
PGM &NODE
&ZBATCH/dist/cli/zbatch.js
ddl --dialect db2-zos --schema &SCHEMA
--table-prefix WLP --grant ZBTSERV
/*
//CREATE   EXEC PGM=IKJEFT1B,DYNAMNBR=20,COND=(0,NE)
//STEPLIB  DD DISP=SHR,DSN=&DB2HLQ..SDSNEXIT
//         DD DISP=SHR,DSN=&DB2HLQ..SDSNLOAD
//SYSTSPRT DD SYSOUT=*
//SYSPRINT DD SYSOUT=*
//SYSTSIN  DD *,SYMBOLS=JCLONLY
DSN SYSTEM(&DB2)
RUN PROGRAM(DSNTEP2) PLAN(&DB2PLAN) -
  LIB('&DB2RUN')
END
/*
//SYSIN    DD FILEDATA=TEXT,RECFM=FB,LRECL=80,BLKSIZE=3200,
//            PATHOPTS=ORDONLY,
//            PATH='&JOBDIR/repository.sql'
