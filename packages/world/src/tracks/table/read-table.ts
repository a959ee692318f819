import { decimalMarkOf, findHead, labelOf, parseColumns, readRows, Sheet } from "#formats";
import type { Draft } from "../draft.ts";
import { TrackError } from "../options.ts";
import { raiseDoubts } from "./doubts.ts";
import { TRACK_ROLES, trackRolesOf } from "./names.ts";
import { type Plan, planOf } from "./plan.ts";
import { pointRows } from "./point-rows.ts";
import { timingOf } from "./timing.ts";

function describePlan(plan: Plan, time: number | undefined): string {
  const { roles, coordinates } = plan;
  const times = time === undefined ? "the order of the rows" : labelOf(plan, time);
  const positions = coordinates.map((column) => labelOf(plan, column)).join(", ");
  const ids = roles.id === undefined ? "as one track" : `with ids from ${labelOf(plan, roles.id)}`;
  return `read ${ids}, times from ${times}, and positions from ${positions}`;
}

/** Reads a table with a point in each row, as people, trackers and spreadsheets save them. */
export function readTable(draft: Draft): void {
  const { file, options } = draft;
  const sheet = new Sheet(file, options);
  const columns = options.columns === undefined ? undefined : parseColumns(options.columns, TRACK_ROLES, TrackError);
  const head = findHead(sheet, options.header, columns, trackRolesOf);
  if (head.body.length === 0) return;
  const plan = planOf(sheet, head, columns);
  const { roles, coordinates } = plan;
  const measures = [...(coordinates.length > 1 ? coordinates : []), ...(roles.time === undefined ? [] : [roles.time])];
  const mark = options.decimal ?? decimalMarkOf(sheet, head.body, measures) ?? "point";
  const timing = timingOf(plan, mark, draft);
  raiseDoubts(plan, timing.column, columns !== undefined || options.format !== undefined);
  draft.isGeographic = coordinates[0] === roles.lon || options.geo !== undefined;
  draft.notes.push(describePlan(plan, timing.column));
  readRows(plan, pointRows(plan, timing, mark, draft), columns?.kind === "listed", draft.notes);
}
