-- What a PostgreSQL database needs in order to pass for Db2 for z/OS.
CREATE SCHEMA sysibm;
CREATE VIEW sysibm.sysdummy1 AS SELECT 'Y' AS ibmreqd;
CREATE VIEW sysibm.sysdummyu AS SELECT 'Y' AS ibmreqd;

CREATE VIEW sysibm.syscolumns AS
SELECT upper(attname) AS name, upper(relname) AS tbname, upper(nspname) AS tbcreator, attnum AS colno,
  upper(format_type(atttypid, NULL)) AS coltype,
  (SELECT count(*) FROM pg_index WHERE indrelid = attrelid AND indisprimary AND attnum = ANY (indkey)) AS keyseq
FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid JOIN pg_namespace ON pg_namespace.oid = relnamespace
WHERE attnum > 0 AND NOT attisdropped;

CREATE FUNCTION days(moment timestamp) RETURNS integer RETURN moment::date - DATE '0001-01-01' + 1;
CREATE FUNCTION midnight_seconds(moment timestamp) RETURNS integer RETURN floor(extract(epoch FROM moment::time));
CREATE FUNCTION microsecond(moment timestamp) RETURNS integer RETURN extract(microseconds FROM moment)::integer % 1000000;

-- Db2 makes a schema with its first table, so those that the tests use are there already.
CREATE SCHEMA jbatch;
