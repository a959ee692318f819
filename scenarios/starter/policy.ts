import { sacpl } from "scel/policy";

/** Anyone may look at a depot or bring it a parcel, but only the licensed may take one away. */
export const licensedOnly = sacpl`
  <permit; target: { in(action, [qry, put]) }>
  p-o <permit; target: { equal(action, get) and equal(subject.licensed, true) }>
`;
