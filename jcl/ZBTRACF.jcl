//ZBTRACF  JOB CLASS=A,MSGCLASS=H
//* Runs one member of racf/, once it is tailored. Run it as a user who
//* has SPECIAL, for ZBTSYS, ZBTSERV, ZBTUSER and ZBTDATA in turn.
//*
//         SET MEMBER=ZBTSERV
//RACF     EXEC PGM=IKJEFT01
//SYSTSPRT DD SYSOUT=*
//SYSTSIN  DD DISP=SHR,DSN=&SYSUID..ZBATCH.RACF(&MEMBER)
