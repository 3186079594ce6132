//* The site's names, which every other member includes.
//* Keep the paths short: a card holds 80 columns once they are in it.
//*
//* NODE     the node program
//* ZBATCH   where the bundle was unpacked
//* USERDIR  has servers/NAME/server.xml, and dsnaoini for Db2
//* OUTDIR   gets NAME/logs and all else that a server writes
//* JOBDIR   where the jobs of this library keep their files
//* DB2RUN   the library with DSNTEP2, whose plan is DB2PLAN
//* SCHEMA   of the repository's tables, as server.xml has it
//*
//         EXPORT SYMLIST=*
//         SET NODE='/usr/lpp/nodejs/bin/node'
//         SET ZBATCH='/usr/lpp/zbatch'
//         SET USERDIR='/etc/zbatch'
//         SET OUTDIR='/var/zbatch'
//         SET JOBDIR='/u/batch'
//         SET DB2=DB2A,DB2HLQ=DSN1310,DB2RUN=DSN1310.RUNLIB.LOAD
//         SET DB2PLAN=DSNTEP13,SCHEMA=ZBATCH
//         SET QMGR=MQS1,MQHLQ=CSQ940
