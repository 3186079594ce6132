//ZBTGRID  JOB CLASS=A,MSGCLASS=H
//* Runs a job through WSGrid, which lives as long as the job does.
//* wsgrid.props names the server, and ZBTGRID.props the job.
//* Rerun this after a failure, and the restart file makes it a restart.
//* A step's code is the exit status * 256, less multiples of 4096, so
//* that 16 and WSGrid's 240 would read as 0. Above 15 becomes 15 here.
//*
//         INCLUDE MEMBER=ZBTSITE
//WSGRID   EXEC PGM=BPXBATCH,REGION=0M,TIME=NOLIMIT,MEMLIMIT=2G
//STDOUT   DD SYSOUT=*
//STDERR   DD SYSOUT=*
//STDPARM  DD *,SYMBOLS=JCLONLY
SH &NODE
&ZBATCH/dist/cli/wsgrid/main.js
&JOBDIR/wsgrid.props
&JOBDIR/ZBTGRID.props
&JOBDIR/ZBTGRID.restart;
code=$?; echo "WSGrid exit status $code";
if test $code -gt 15; then exit 15; else exit $code; fi
/*
//STDENV   DD *,SYMBOLS=JCLONLY
STEPLIB=&MQHLQ..SCSQAUTH:&MQHLQ..SCSQANLE
_BPXK_AUTOCVT=ON
/*
