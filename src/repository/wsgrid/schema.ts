export interface WsgridSchema {
  /** No purge removes a row, since a request can be delivered again after its job has gone. */
  GRIDREQUEST: {
    REQUESTKEY: string;
    REQUESTHASH: string | null;
    JOBINSTANCEID: number | null;
    JOBEXECID: number | null;
    REFUSAL: string | null;
    CREATETIME: string;
  };
  GRIDWATCH: { FK_JOBEXECID: number; SILENCESECONDS: number; EXPIRES: number };
}
