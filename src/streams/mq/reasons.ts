/** Why a message cannot be read or written. */
export const bodyFaults = {
  unknownCcsid: (ccsid: number) => `its CCSID, ${ccsid}, is not a known character set. The property ccsid overrides it`,
  notText: (ccsid: number) => `it is not text in CCSID ${ccsid}`,
  lacksCharacter: (ccsid: number) => `it has a character that CCSID ${ccsid} lacks`,
  notJson: (cause: string) => `it is not JSON (${cause})`,
  isNull: () => 'it is null',
  correlationId: () => 'a correlationId is 48 hexadecimal digits, or text of at most 24 bytes',
  priority: () => 'a priority is a whole number from 0 to 9',
  property: (name: string) =>
    `the property ${JSON.stringify(name)} needs a Java identifier as its name, and a string, boolean, number or 64-bit bigint as its value`,
};
